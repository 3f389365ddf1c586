import type { Section } from '../section.js';
import { urgencyOf, type Urgency } from '../urgency.js';
import { bodyOf, wordingOf } from '../words/wording.js';
import type { Send } from './channel.js';
import { endpointOf, postJson } from './http.js';

const PRIORITIES: Record<Urgency, number> = { urgent: 5, high: 4, normal: 3, low: 2 };

/** Publishes as JSON, which keeps all text out of the headers. ntfy takes that at its root, not at the topic. */
export function ntfy(section: Section): Send {
  section.allowOnly(['type', 'url', 'token']);
  const root = endpointOf(section);
  const [, rootPath, topic] = /^(.*\/)([\w-]{1,64})\/?$/.exec(root.pathname) ?? [];
  if (!topic) throw section.fault('url', 'must end in a topic, as in https://ntfy.sh/my-topic');
  root.pathname = rootPath;
  const headers: Record<string, string> = {};
  if (section.has('token')) {
    const token = section.secret('token');
    if (!/^[!-~]+$/.test(token)) throw section.fault('token', 'must be ASCII, without spaces');
    headers.authorization = `Bearer ${token}`;
  }
  return (notice, signal) => {
    const wording = wordingOf(notice);
    const message = {
      topic,
      // ntfy decodes a title as a mail's subject. An invisible joiner keeps a name from passing for an encoded word.
      title: wording.title.replaceAll('=?', '=\u2060?'),
      message: bodyOf(wording),
      priority: PRIORITIES[urgencyOf(notice)],
      tags: ['fire'],
      click: wording.link,
    };
    return postJson(root, JSON.stringify(message), headers, signal, [topic]);
  };
}
