import { createHmac } from 'node:crypto';
import { DISCLAIMER } from '../../../lib/domain/messages/alert.js';
import { placesOf, publicPlace, singly } from '../notice.js';
import type { Section } from '../section.js';
import { urgencyOf } from '../urgency.js';
import { wordingOf, type Message } from '../words/wording.js';
import { headerSafe, type Send } from './channel.js';
import { endpointOf, postJson } from './http.js';

const PAYLOAD_VERSION = 1;
const MIN_KEY_BYTES = 16;
const BASE64_PREFIX = 'whsec_';

function keyOf(section: Section): Buffer {
  const secret = section.secret('secret');
  const encoded = secret.startsWith(BASE64_PREFIX) ? secret.slice(BASE64_PREFIX.length) : undefined;
  if (encoded !== undefined && !/^[A-Za-z0-9+/]+=*$/.test(encoded))
    throw section.fault('secret', `must be base64 after ${BASE64_PREFIX}`);
  const key = encoded === undefined ? Buffer.from(secret) : Buffer.from(encoded, 'base64');
  if (key.length < MIN_KEY_BYTES) throw section.fault('secret', `must hold at least ${MIN_KEY_BYTES} bytes`);
  return key;
}

/** The alert as JSON, signed as Standard Webhooks specifies. */
export function webhook(section: Section): Send {
  section.allowOnly(['type', 'url', 'secret']);
  const url = endpointOf(section);
  const key = keyOf(section);
  const post = (notice: Message, signal: AbortSignal): Promise<void> => {
    const body = JSON.stringify({
      version: PAYLOAD_VERSION,
      ...notice.alert,
      title: wordingOf(notice).title,
      first: notice.first,
      watch_areas: notice.areas.filter(Boolean),
      urgency: urgencyOf(notice),
      nearest: notice.nearest ?? null,
      places: placesOf(notice).map(publicPlace),
      towns: notice.reach?.towns ?? null,
      weather: notice.weather ?? null,
      disclaimer: DISCLAIMER,
    });
    const id = headerSafe(notice.alert.id);
    const timestamp = String(Math.floor(Date.now() / 1000));
    const signature = createHmac('sha256', key).update(`${id}.${timestamp}.${body}`).digest('base64');
    const headers = {
      'webhook-id': id,
      'webhook-timestamp': timestamp,
      'webhook-signature': `v1,${signature}`,
    };
    return postJson(url, body, headers, signal);
  };
  // A digest can be waiting for a channel that was of another type when it was made.
  return async (message, signal) => {
    for (const part of singly(message)) await post({ ...part, units: message.units }, signal);
  };
}
