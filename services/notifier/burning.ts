// The wildfires that are burning now, each as an alert would word it, for the messages that no alert brings about.
import type { CountyDirectory } from '../../lib/domain/counties/directory.js';
import type { Alert, Mode } from '../../lib/domain/messages/alert.js';
import type { Wildfire } from '../../lib/domain/wildfires/wildfire.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import { MS_PER_DAY } from '../../lib/support/time.js';
import { alertFieldsOf, scoresOfWildfires, standingWildfires, type FireScore } from '../scorer/index.js';
import { whereaboutsDuring, wildfiresUnder } from '../wildfires/index.js';
import { storyOf } from './areas/match.js';
import type { Notice } from './notice.js';

/** A small fire that no satellite has seen for this long is no news. */
const FRESH_SMALL_MS = MS_PER_DAY;

export interface Moment {
  state: StateReader;
  directory: CountyDirectory;
  now: number;
  mode: Mode;
}

export interface SmallFire {
  wildfire: Wildfire;
  score: FireScore;
}

/** The wildfires that have had an opening alert and are not quiet, each as a `growing` alert would give it now. */
export async function alertedFires(moment: Moment): Promise<Alert[]> {
  return (await standingWildfires(moment.state)).map(({ wildfire, story }) => ({
    id: `${story.openingId}-${story.count}`,
    kind: 'growing',
    opening_id: story.openingId,
    ...alertFieldsOf(wildfire, moment),
    basis: story.basis,
    probability: story.probability,
    reasons: [],
    model: '',
  }));
}

/** The wildfires with fresh heat and no alert. One that the scorer has yet to judge waits for that. */
export async function smallFires({ state, now }: Moment): Promise<SmallFire[]> {
  const ids: string[] = [];
  for await (const entries of whereaboutsDuring(state, now, Infinity))
    ids.push(...entries.map(({ id }) => id));
  const fresh = (await wildfiresUnder(state, ids)).filter(
    ({ lastSeenAt }) => now - (lastSeenAt ?? 0) <= FRESH_SMALL_MS,
  );
  const scores = await scoresOfWildfires(state, fresh);
  return fresh
    .map((wildfire, at) => ({ wildfire, score: scores[at] }))
    .filter(({ score }) => score.model !== null && !score.static_heat && !score.alerted);
}

const storyOfSmall = (id: string): string => `${id}-new-fire`;

function standingOf({ kind }: Wildfire): string {
  if (kind === 'unlisted')
    return 'It matches no listed incident. It may be a planned burn, or a false detection.';
  return kind === 'prescribed' ? 'It is listed as a prescribed burn.' : 'It is listed as a wildfire.';
}

export function alertOfSmallFire({ wildfire, score }: SmallFire, moment: Moment): Alert {
  return {
    id: storyOfSmall(wildfire.id),
    kind: 'new-fire',
    opening_id: storyOfSmall(wildfire.id),
    ...alertFieldsOf(wildfire, moment),
    basis: 'forecast',
    probability: score.probability,
    reasons: [standingOf(wildfire)],
    model: score.model ?? '',
  };
}

/** Notices that have waited, with what is known by now of each fire that still burns. */
export async function upToDate(notices: readonly Notice[], moment: Moment): Promise<Notice[]> {
  const stories = new Set(notices.map(({ alert }) => storyOf(alert)));
  const latest = new Map((await alertedFires(moment)).map((alert) => [storyOf(alert), alert]));
  for (const small of await smallFires(moment))
    if (stories.has(storyOfSmall(small.wildfire.id)))
      latest.set(storyOfSmall(small.wildfire.id), alertOfSmallFire(small, moment));
  return notices.map((notice) => {
    const now = latest.get(storyOf(notice.alert));
    const { id, kind, raised_at, reasons, model, already_burning, correction } = notice.alert;
    return now
      ? { ...notice, alert: { ...now, id, kind, raised_at, reasons, model, already_burning, correction } }
      : notice;
  });
}
