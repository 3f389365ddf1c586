import { choice, structured } from '../../lib/support/settings/setting.js';
import { UNITS } from './words/units.js';

/** `config.ts` checks these values, once the counties are known. */
const asGiven = (raw: unknown): unknown => raw;

export const deliverySettings = {
  channels: structured(
    'where alerts can be sent, by name: webhook, slack, ntfy, email or pagerduty',
    undefined,
    asGiven,
  ),
  watchAreas: structured(
    'the places to watch, by name, each with its channels and threshold',
    undefined,
    asGiven,
  ),
  units: choice('of messages and feeds: acres, miles and mph, or hectares, km and km/h', UNITS, 'us'),
};
