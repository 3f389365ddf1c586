import { randomUUID } from 'node:crypto';
import { ALERT_DEFAULTS, type Alert } from '../../lib/domain/messages/alert.js';
import { isoOfMs } from '../../lib/support/time.js';
import { attempt, type Attempt } from './channels/channel.js';
import type { Subscription } from './config.js';

/** Has every field of a real alert, and says in its kind, mode, place and reason that it is none. */
export function testAlert(publicUrl = ''): Alert {
  const id = `test-${randomUUID()}`;
  return {
    ...ALERT_DEFAULTS,
    id,
    kind: 'test',
    raised_at: isoOfMs(Date.now()),
    fire_id: id,
    opening_id: id,
    latitude: 0,
    longitude: 0,
    geoid: '00000',
    geoids: ['00000'],
    county: 'Example',
    state: 'XX',
    place: 'Example County',
    probability: 0.8,
    pixels: 20,
    area_km2: 2.8,
    reasons: ['Someone ran "emberline test-alert" to try this channel. The figures are made up.'],
    model: 'test',
    link: `${publicUrl}/`,
    mode: 'simulated',
  };
}

/** Sends once and past the outbox, so that the caller hears the receiver's own answer. */
export function sendTestAlert({ channel, areas }: Subscription, publicUrl?: string): Promise<Attempt> {
  return attempt(channel, { alert: testAlert(publicUrl), areas: areas.map(({ name }) => name), first: true });
}
