import { setTimeout as sleep } from 'node:timers/promises';
import type { StateReader } from '../../lib/runtime/store/table.js';
import type { Clock } from '../../lib/support/time.js';
import { weatherOf } from '../poller/index.js';
import type { DeliverySettings } from './config.js';
import { withFullLinks, type Notice } from './notice.js';
import { urgencyOf } from './urgency.js';
import type { Message } from './words/wording.js';

const ASK_EVERY_MS = 100;

export interface CompleteOptions {
  state: StateReader;
  settings: DeliverySettings;
  clock: Clock;
  /** The weather is fetched only once a fire has alerted, so its opening message waits this long for it. */
  weatherWaitMs: number;
}

/** Adds what is settled only at the time of sending: the links' address, the units and the weather. */
export async function complete(
  notice: Notice,
  options: CompleteOptions,
  signal: AbortSignal,
): Promise<Message> {
  const { state, settings, clock, weatherWaitMs } = options;
  const withWeather = async (one: Notice): Promise<Message> => ({
    ...one,
    units: settings.units,
    urgency: urgencyOf(one),
    weather: await weatherOf(state, one.alert, clock()),
  });
  const linked = withFullLinks(notice, settings.publicUrl);
  if (linked.parts)
    return { ...linked, units: settings.units, parts: await Promise.all(linked.parts.map(withWeather)) };

  // Counted from the alert, so that the waits of several do not add up.
  const ageMs = Math.max(0, clock() - Date.parse(notice.alert.raised_at));
  const until = performance.now() + (notice.alert.kind === 'large-fire' ? weatherWaitMs - ageMs : 0);
  for (;;) {
    const message = await withWeather(linked);
    if (message.weather || performance.now() >= until || signal.aborted) return message;
    await sleep(ASK_EVERY_MS);
  }
}
