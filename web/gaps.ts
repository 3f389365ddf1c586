// When finding nothing does not mean that nothing burned. See `vouched`.
import { isSilent } from '../lib/domain/detections/silence.js';
import { MS_PER_DAY } from '../lib/support/time.js';
import { isEmpty, mapAnswer, vouched, type Answer, type Gap } from './answer.js';
import type { Coverage, Source, Status } from './api.js';
import { count, day, whole } from './format.js';
import { filterOf, type Place } from './places.js';
import { LIVE_DAYS, isHistory, type Days } from './route.js';
import { useApi, useSession } from './session.js';

export const coveredDays = ({ months }: Coverage): number =>
  months.reduce((sum, { days_covered }) => sum + days_covered, 0);

function periodGap(coverage: Coverage, { from, to }: Days, place?: Place): string | null {
  const [covered, asked] = [coveredDays(coverage), (Date.parse(to) - Date.parse(from)) / MS_PER_DAY + 1];
  const where = place ? `${place.title} ` : '';
  if (covered >= asked) return null;
  return covered === 0
    ? `No data from polar satellites is stored for ${place ? `${where}in ` : ''}this period.`
    : `Data is stored for ${place ? `${where}on ` : ''}only ${whole(covered)} of these ${whole(asked)} days. It shows nothing, but the other days are unknown.`;
}

/** Vouches for an answer about a place in the chosen period. Only an empty one costs a request. */
export function useVouchedForPeriod<Data>(answer: Answer<Data>, place?: Place): Answer<Data> {
  const { days } = useSession();
  const coverage = useApi<Coverage>(isEmpty(answer) ? 'v1/coverage' : undefined, {
    ...days,
    ...filterOf(place),
  });
  return vouched(
    answer,
    mapAnswer(coverage, (data) => periodGap(data, days, place)),
  );
}

export function liveGap(status: Status, sources: readonly Source[]): string | null {
  if (status.last_day === null) return 'No detections are stored yet, so this tells nothing of today.';
  const isFed = sources.some((source) => source.kind === 'detections' && !isSilent(source));
  if (isHistory(status) || !(isFed || status.simulated))
    return `This is not live: the stored data ends ${day(status.last_day)}.`;
  const since = Date.parse(status.now) - LIVE_DAYS * MS_PER_DAY;
  const lacking = sources.filter(
    (source) => source.status !== 'ok' || source.missing.some(({ to }) => Date.parse(to) > since),
  );
  return lacking.length > 0
    ? `Data from ${count(lacking.length, 'source')} is missing, so a fire may be too.`
    : null;
}

/** The gap in what is known of fires burning now. */
export function useLiveGap(): Gap {
  const { status, sources } = useSession();
  return mapAnswer(sources, (data) => liveGap(status, data));
}
