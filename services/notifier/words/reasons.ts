// Which of an alert's reasons are worth a line, beside what the message says anyway.
import { DOUBTS } from '../../../lib/domain/wildfires/words.js';
import { REASONS } from '../../scorer/index.js';
import type { Notice } from '../notice.js';

/** Format 1 put sizes and energies into an alert's reasons. They would stand beside the one size. */
const RESTATES_SIZE = /MWh|km²|\d acres/;

/** The scorer compares with the fire's last alert, which a channel that is new to the fire never had. */
const CITES_LAST_ALERT = /the last alert|origin has been moved|formerly called|burning again/;

/** They say why a fire is thought large, which holds from one alert to the next. */
const STOCK: readonly string[] = Object.values(REASONS);

/** The lines on size, partners and sightings give the first three, and the last is true of a whole region. */
const NEVER: readonly string[] = [REASONS.official, REASONS.shared, REASONS.unseen, REASONS.common];

export const isFlareUp = ({ alert }: Notice): boolean =>
  alert.reasons.some((reason) => reason.startsWith('It is burning again'));

/** After a channel's first message, only what has changed. */
export function reasonsOf({ alert, first, nearest }: Notice): string[] {
  const isStated = (reason: string): boolean =>
    NEVER.includes(reason) ||
    RESTATES_SIZE.test(reason) ||
    (reason === DOUBTS.larger && alert.seen_acres !== null) ||
    (reason === REASONS.goesOnly && nearest?.source === 'goes') ||
    (reason === REASONS.listed && alert.size_source === 'official');
  const isStale = (reason: string): boolean =>
    first ? CITES_LAST_ALERT.test(reason) : STOCK.includes(reason);
  return alert.reasons.filter((reason) => !isStated(reason) && !isStale(reason));
}
