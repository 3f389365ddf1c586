import { createHash } from 'node:crypto';
import { DISCLAIMER } from '../../../lib/domain/messages/alert.js';
import { placesOf, publicPlace, singly, threadOf } from '../notice.js';
import type { Section } from '../section.js';
import { urgencyOf, type Urgency } from '../urgency.js';
import { oneLine } from '../words/text.js';
import { wordingOf, type Message } from '../words/wording.js';
import type { Send } from './channel.js';
import { endpointOf, postJson } from './http.js';

const EVENTS_URL = 'https://events.pagerduty.com/v2/enqueue';
const MAX_KEY_LENGTH = 255;
/** Keeps an event far below PagerDuty's limit on its size. */
const MAX_PLACES = 100;

const SEVERITIES: Record<Urgency, string> = {
  urgent: 'critical',
  high: 'error',
  normal: 'warning',
  low: 'info',
};

function dedupKeyOf(message: Message): string {
  const key = `emberline-${threadOf(message)}`;
  return key.length <= MAX_KEY_LENGTH ? key : createHash('sha256').update(key).digest('hex');
}

function triggerOf(message: Message): object {
  const { alert, areas, nearest } = message;
  const { title, details, link } = wordingOf(message);
  return {
    event_action: 'trigger',
    payload: {
      summary: title,
      source: oneLine(alert.place) || 'Emberline',
      severity: SEVERITIES[urgencyOf(message)],
      timestamp: alert.raised_at,
      component: nearest?.feature,
      group: areas.filter(Boolean).join('; ') || undefined,
      class: alert.kind,
      custom_details: {
        details,
        wildfire_id: alert.wildfire_id,
        places: placesOf(message).slice(0, MAX_PLACES).map(publicPlace),
        disclaimer: DISCLAIMER,
      },
    },
    client: 'Emberline',
    client_url: link,
    links: link ? [{ href: link, text: 'See it on the map' }] : undefined,
  };
}

/** PagerDuty's Events API v2. A wildfire's messages share a key, so they make one alert until it is quiet. */
export function pagerduty(section: Section): Send {
  section.allowOnly(['type', 'routing-key', 'url']);
  const url = section.has('url') ? endpointOf(section) : new URL(EVENTS_URL);
  const key = section.secret('routing-key');
  if (!/^[!-~]+$/.test(key))
    throw section.fault('routing-key', "must be an integration's key, without spaces");
  // A digest can be waiting for a channel that was of another type when it was made.
  return async (message, signal) => {
    for (const part of singly(message)) {
      const event =
        part.alert.kind === 'quiet'
          ? { event_action: 'resolve' }
          : triggerOf({ ...part, units: message.units });
      const body = JSON.stringify({ routing_key: key, dedup_key: dedupKeyOf(part), ...event });
      await postJson(url, body, {}, signal, [key]);
    }
  };
}
