import { DISCLAIMER } from '../../../lib/domain/messages/alert.js';
import type { Section } from '../section.js';
import { clip, escapeMarkup } from '../words/text.js';
import { wordingOf } from '../words/wording.js';
import type { Send } from './channel.js';
import { endpointOf, postJson } from './http.js';

const HEADER_LIMIT = 150;
const SECTION_LIMIT = 3000;

/** Slack finds no mention, link or formatting in plain text. */
const plain = (text: string, limit = SECTION_LIMIT): object => ({
  type: 'plain_text',
  text: clip(text, limit, escapeMarkup),
  emoji: false,
});

function linkBlock(link: string): object {
  const text = `<${escapeMarkup(link).replaceAll('|', '%7C')}|See it on the map>`;
  return { type: 'section', text: { type: 'mrkdwn', text, verbatim: true } };
}

/** Posts to a Slack incoming webhook. */
export function slack(section: Section): Send {
  section.allowOnly(['type', 'url']);
  const url = endpointOf(section);
  return (notice, signal) => {
    const { title, details, link } = wordingOf(notice);
    const message = {
      // With blocks, this shows only in notifications.
      text: escapeMarkup(title),
      mrkdwn: false,
      unfurl_links: false,
      blocks: [
        { type: 'header', text: plain(title, HEADER_LIMIT) },
        { type: 'section', text: plain(details) },
        ...(link ? [linkBlock(link)] : []),
        { type: 'context', elements: [plain(DISCLAIMER)] },
      ],
    };
    return postJson(url, JSON.stringify(message), {}, signal);
  };
}
