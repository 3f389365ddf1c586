import { randomUUID } from 'node:crypto';
import { ALERT_DEFAULTS, type Alert } from '../../lib/domain/messages/alert.js';
import { MS_PER_HOUR, isoOfMs } from '../../lib/support/time.js';
import { attempt, type Attempt } from './channels/channel.js';
import type { DeliverySettings, Subscription } from './config.js';

/** Has every field of a real alert, and says in its kind, mode, place and reason that it is none. */
export function testAlert(publicUrl = ''): Alert {
  const id = `test-${randomUUID()}`;
  const now = Date.now();
  return {
    ...ALERT_DEFAULTS,
    id,
    kind: 'test',
    raised_at: isoOfMs(now),
    wildfire_id: id,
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
    size_acres: 690,
    heading_degrees: 45,
    first_detected_at: isoOfMs(now - 2 * MS_PER_HOUR),
    last_detected_at: isoOfMs(now),
  };
}

/** Sends once and past the outbox, so that the caller hears the receiver's own answer. */
export function sendTestAlert(
  { channel, areas }: Subscription,
  { publicUrl, units }: DeliverySettings,
): Promise<Attempt> {
  const timeZone = areas.find((area) => area.timeZone)?.timeZone ?? 'UTC';
  return attempt(channel, {
    timeZone,
    alert: testAlert(publicUrl),
    areas: areas.map(({ name }) => name),
    first: true,
    units,
  });
}
