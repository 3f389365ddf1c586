// What burns in an area now. The command, the printed page and the digest all tell this, in the words of `report.ts`.
import { setImmediate as yieldToOthers } from 'node:timers/promises';
import type { CountyDirectory } from '../../../lib/domain/counties/directory.js';
import { STATES, findState } from '../../../lib/domain/counties/states.js';
import { countyTitle } from '../../../lib/domain/counties/title.js';
import type { Alert, Mode } from '../../../lib/domain/messages/alert.js';
import type { Weather } from '../../../lib/domain/messages/weather.js';
import { beganAt, growthAt, statusOf, type Status } from '../../../lib/domain/wildfires/status.js';
import { CALL_ACRES } from '../../../lib/domain/wildfires/thresholds.js';
import type { Entry, Wildfire } from '../../../lib/domain/wildfires/wildfire.js';
import type { StateReader } from '../../../lib/runtime/store/table.js';
import { UsageError } from '../../../lib/support/errors.js';
import { compareText } from '../../../lib/support/sorted.js';
import { MS_PER_DAY } from '../../../lib/support/time.js';
import { weatherOf } from '../../poller/index.js';
import { alertFieldsOf, scoresOfWildfires, type FireScore } from '../../scorer/index.js';
import { asOf as heardUpTo, whereaboutsDuring, wildfiresUnder } from '../../wildfires/index.js';
import { reachOf, type Reach } from '../areas/chance.js';
import type { Extents } from '../areas/extents.js';
import { placesInRange } from '../areas/in-range.js';
import { takesCounties } from '../areas/match.js';
import { EVERYWHERE, type WatchArea } from '../areas/watch-areas.js';
import { sureKm, type Approach } from '../areas/zone.js';
import { timeZoneOfArea } from './clock.js';
import { gapsOf, isWhole, type Gaps } from './gaps.js';

export interface SituationContext {
  state: StateReader;
  directory: CountyDirectory;
  now: number;
  mode: Mode;
  extents: Extents;
  publicUrl?: string;
}

/** The parts of a report, in their order. */
export const GROUPS = ['large', 'small', 'unlisted', 'prescribed', 'quiet', 'out'] as const;
export type Group = (typeof GROUPS)[number];

export interface Item {
  wildfire: Wildfire;
  /** As an alert would give it now, so that a report and a message word it alike. */
  alert: Alert;
  group: Group;
  /** It began within the day. */
  isNew: boolean;
  /** Its status was `burning` a day ago, and is no longer. */
  hasStopped: boolean;
  /** What was known of it a day ago. */
  before?: Entry;
  /** New ground that satellites saw within the day. The first of a joined group has the group's. */
  growthAcres: number | null;
  places: Approach[];
  /** Present if it has an outlook. */
  reach?: Reach;
  weather: Weather | null;
}

export interface Situation {
  area: WatchArea;
  mode: Mode;
  now: number;
  /** The time up to which the feeds have been heard. Statuses go by it, and "the day" ends at it. */
  asOf: number;
  timeZone: string;
  /** Whatever is not out, and what went out within the day. In each group the nearest come first, then the largest. */
  items: Item[];
  /** How many more are only counted: small, quiet or out, and in range of no place. */
  minor: number;
  gaps: Gaps;
}

/** The area that a report is asked for: one of `areas` by its name, a county, a state, or else everywhere. */
export function reportedArea(
  { area, state, county }: { area?: string; state?: string; county?: string },
  areas: readonly WatchArea[],
  directory: CountyDirectory,
): WatchArea {
  if (area !== undefined) {
    if ((state ?? county) !== undefined)
      throw new UsageError('Give a watch area, or a state or county, not both.');
    const found = areas.find(({ name }) => name === area);
    if (found) return found;
    const known = areas.map(({ name }) => `"${name}"`).join(', ') || 'none';
    throw new UsageError(`The config has no watch area "${area}". It has ${known}.`, 'not_found');
  }
  const within = state === undefined ? undefined : findState(state);
  if (county === undefined)
    return within ? { ...EVERYWHERE, name: within.name, states: [within.fips] } : EVERYWHERE;
  const found = directory.find(county, within);
  return { ...EVERYWHERE, name: countyTitle(found), counties: [found.geoid] };
}

/** An incident that is listed off a simplified coast is in no county, but still in its state. */
const codesOf = ({ geoids, listing }: Wildfire): string[] =>
  geoids.length > 0 ? geoids : STATES.flatMap(({ code, fips }) => (code === listing?.state ? fips : []));

function groupOf({ kind, size }: Wildfire, status: Status, { alerted }: FireScore): Group {
  if (status !== 'burning') return status;
  if (kind === 'prescribed') return kind;
  if (alerted) return 'large';
  if (kind === 'unlisted') return kind;
  return (size?.size_acres ?? 0) >= CALL_ACRES ? 'large' : 'small';
}

const acresOf = ({ wildfire }: Item): number => wildfire.size?.size_acres ?? 0;
const kmOf = ({ places }: Item): number => (places.length > 0 ? sureKm(places[0]) : Number.MAX_VALUE);

export const isOver = ({ group }: Item): boolean => group === 'quiet' || group === 'out';

/** Whether finding no fire means something. A replay and the demo poll no source, and say what they are. */
export const isSure = ({ mode, gaps }: Situation): boolean => mode !== 'live' || isWhole(gaps);

const isMinor = (item: Item): boolean =>
  isOver(item) && item.places.length === 0 && acresOf(item) < CALL_ACRES;

const inOrder = (a: Item, b: Item): number =>
  GROUPS.indexOf(a.group) - GROUPS.indexOf(b.group) ||
  kmOf(a) - kmOf(b) ||
  acresOf(b) - acresOf(a) ||
  compareText(a.wildfire.id, b.wildfire.id);

async function itemsOf(
  context: SituationContext,
  area: WatchArea,
  wildfires: readonly Wildfire[],
  asOf: number,
): Promise<Item[]> {
  const { state, now } = context;
  const dayAgo = asOf - MS_PER_DAY;
  const items: Item[] = [];
  for (const wildfire of wildfires.filter(({ kind }) => kind !== 'complex')) {
    const status = statusOf(wildfire, asOf);
    const hasStopped = status !== 'burning' && statusOf(wildfire, dayAgo) === 'burning';
    const isNew = beganAt(wildfire) > dayAgo;
    if (status === 'out' && !hasStopped && !isNew) continue;
    const places = await placesInRange(context, wildfire, [area]);
    if (places.length === 0 && !takesCounties(area, codesOf(wildfire))) continue;
    const [score] = await scoresOfWildfires(state, [wildfire]);
    if (score.static_heat && wildfire.kind === 'unlisted') continue;
    const alert: Alert = {
      ...{ id: wildfire.id, opening_id: wildfire.id, kind: status === 'burning' ? 'growing' : 'quiet' },
      ...alertFieldsOf(wildfire, context),
      ...{ basis: 'forecast', probability: score.probability, reasons: [], model: score.model ?? '' },
    };
    items.push({
      ...{ wildfire, alert, isNew, hasStopped, places },
      group: groupOf(wildfire, status, score),
      before: wildfire.history.findLast(({ at }) => at <= dayAgo),
      growthAcres: growthAt(wildfire, asOf),
      reach: await reachOf(context, wildfire),
      weather: status === 'burning' ? await weatherOf(state, alert, now) : null,
    });
  }
  return items;
}

/** An area's threshold and follow-ups choose its messages, and leave nothing out of its report. */
export async function situationOf(context: SituationContext, area: WatchArea): Promise<Situation> {
  const { state, now, mode } = context;
  const asOf = await heardUpTo(state, now);
  const isShapesOnly = area.zones.length > 0 && area.counties.length + area.states.length === 0;
  const found: Item[] = [];
  for await (const entries of whereaboutsDuring(state, asOf - MS_PER_DAY, Infinity)) {
    const ids = entries
      .filter((entry) => !isShapesOnly || area.zones.some((zone) => zone.mayReach(entry)))
      .map(({ id }) => id);
    found.push(...(await itemsOf(context, area, await wildfiresUnder(state, ids), asOf)));
    await yieldToOthers();
  }
  const items = found.sort(inOrder).filter((item) => !isMinor(item));
  const minor = found.length - items.length;
  const timeZone = timeZoneOfArea(area) ?? 'UTC';
  return { area, mode, now, asOf, timeZone, items, minor, gaps: await gapsOf(state, now, asOf) };
}
