// The fires that are burning now, each as an alert would word it, for the messages that no alert brings about.
import type { CountyDirectory } from '../../lib/domain/counties/directory.js';
import { nameOf, sizeOfFire, type Link } from '../../lib/domain/incidents/link.js';
import { ALERT_DEFAULTS, type Alert, type Mode } from '../../lib/domain/messages/alert.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import { MS_PER_DAY, MS_PER_MINUTE, isoOfMs, minuteOfMs } from '../../lib/support/time.js';
import { Links } from '../registrar/index.js';
import { scoresOf, standingAlerts, whereabouts, type FireScore } from '../scorer/index.js';
import {
  estimateAcres,
  firesBurning,
  headingOf,
  livePasses,
  resolveFires,
  type FoundFire,
} from '../tracker/index.js';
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

export interface SmallFire extends FoundFire {
  score: FireScore;
}

/** `fire_ids` has the splinters too. */
export type Standing = Alert & { fire_ids: string[] };

/** The fires and incidents that have had an opening alert, and are not quiet. */
export const alertedFires = ({ state, ...details }: Moment): Promise<Standing[]> =>
  standingAlerts(state, details);

/** The fires without an alert, and without static heat. One that the scorer has yet to judge waits for that. */
export async function smallFires({ state, now }: Moment): Promise<SmallFire[]> {
  const fires: FoundFire[] = [];
  const lately = { fromMinute: minuteOfMs(now - FRESH_SMALL_MS), toMinute: Infinity };
  for await (const found of firesBurning(state, lately)) fires.push(found);
  const scores = await scoresOf(state, fires);
  return fires
    .map((found, at) => ({ ...found, score: scores[at] }))
    .filter(({ score }) => score.model !== null && !score.static_heat && !score.alerted);
}

const storyOfSmall = (fireId: string): string => `${fireId}-new-fire`;

function standingOf({ incidents, partOf }: Link): string {
  if (partOf) return 'This heat is apart from the main fire, and may be a spot fire.';
  if (incidents.length === 0)
    return 'It matches no listed incident. It may be a planned burn, or a false detection.';
  return incidents[0].type === 'RX' ? 'It is listed as a prescribed burn.' : 'It is listed as a wildfire.';
}

export async function alertOfSmallFire(
  { id, fire, record, score }: SmallFire,
  { state: reader, directory, now, mode }: Moment,
): Promise<{ alert: Alert; isSplinter: boolean }> {
  const { geoid, name: county, state } = directory.get(fire.geoids[0]);
  const passes = livePasses(record);
  const [link] = await new Links(reader).of([{ id, record }]);
  const incident = link.incidents.at(0);
  const alert: Alert = {
    ...ALERT_DEFAULTS,
    id: storyOfSmall(id),
    kind: 'new-fire',
    opening_id: storyOfSmall(id),
    raised_at: isoOfMs(now),
    fire_id: id,
    latitude: fire.latitude,
    longitude: fire.longitude,
    geoid,
    geoids: fire.geoids,
    county,
    state,
    place: [county, state, whereabouts(fire, state)].filter(Boolean).join(', '),
    probability: score.probability,
    pixels: fire.pixels,
    area_km2: fire.area_km2,
    reasons: [standingOf(link)],
    model: score.model ?? '',
    link: `/#/fires/${id}`,
    mode,
    name: nameOf(link),
    incident_id: incident?.id ?? null,
    ...sizeOfFire(link, { estimate_acres: estimateAcres(passes), last_detected_at: fire.last_detected_at }),
    containment: link.partOf ? null : (incident?.containment ?? null),
    heading_degrees: headingOf(passes),
    first_detected_at: isoOfMs(fire.first_detected_at),
    last_detected_at: isoOfMs(fire.last_detected_at),
  };
  return { alert, isSplinter: link.partOf !== undefined };
}

/** What to say of an alert whose fire holds `others` too, so that its link does not lead to a stranger. */
export async function joinedWith(
  { fire_id: fireId }: Alert,
  others: readonly Alert[],
  { state }: Moment,
): Promise<Pick<Notice, 'joined' | 'whole'>> {
  const fire = others.length > 0 ? (await resolveFires(state, [fireId])).get(fireId) : undefined;
  if (!fire) return {};
  const [link] = await new Links(state).of([fire]);
  const passes = livePasses(fire.record);
  const last_detected_at = passes[passes.length - 1].minute * MS_PER_MINUTE;
  return {
    joined: others.map(({ name }) => name),
    whole: {
      name: nameOf(link),
      ...sizeOfFire(link, { estimate_acres: estimateAcres(passes), last_detected_at }),
    },
  };
}

/** Notices that have waited, with what is known by now of each fire that still burns. */
export async function upToDate(notices: readonly Notice[], moment: Moment): Promise<Notice[]> {
  const stories = new Set(notices.map(({ alert }) => storyOf(alert)));
  const latest = new Map<string, Alert>();
  for (const { fire_ids: _, ...alert } of await alertedFires(moment)) latest.set(storyOf(alert), alert);
  for (const small of await smallFires(moment))
    if (stories.has(storyOfSmall(small.id)))
      latest.set(storyOfSmall(small.id), (await alertOfSmallFire(small, moment)).alert);
  return notices.map((notice) => {
    const now = latest.get(storyOf(notice.alert));
    const { id, kind, raised_at, reasons, model, already_burning } = notice.alert;
    return now
      ? { ...notice, alert: { ...now, id, kind, raised_at, reasons, model, already_burning } }
      : notice;
  });
}
