import { structured } from '../../lib/support/settings/setting.js';

/** `config.ts` checks these values, once the counties are known. */
const asGiven = (raw: unknown): unknown => raw;

export const deliverySettings = {
  channels: structured(
    'where alerts can be sent, by name: webhook, slack, ntfy or email',
    undefined,
    asGiven,
  ),
  watchAreas: structured(
    'the places to watch, by name, each with its channels and threshold',
    undefined,
    asGiven,
  ),
};
