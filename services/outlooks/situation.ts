import { isGeostationary } from '../../lib/domain/detections/codes.js';
import { BURNED_HOURS, WARM_HOURS, type Situation } from '../../lib/domain/outlooks/situation.js';
import { sumOf } from '../../lib/domain/wildfires/describe.js';
import { statusOf } from '../../lib/domain/wildfires/status.js';
import type { Wildfire } from '../../lib/domain/wildfires/wildfire.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import { compareText } from '../../lib/support/sorted.js';
import { MS_PER_HOUR, MS_PER_MINUTE } from '../../lib/support/time.js';
import { passesOf, whereaboutsDuring, wildfiresUnder } from '../wildfires/index.js';

/** An agency's word alone keeps a wildfire burning, but gives nothing to forecast from. */
export const hasOutlook = (wildfire: Wildfire, now: number): boolean =>
  wildfire.activeAt !== null && statusOf(wildfire, now) === 'burning';

export async function burningWildfires(state: StateReader, now: number): Promise<Wildfire[]> {
  const burning: Wildfire[] = [];
  for await (const found of whereaboutsDuring(state, now, now)) {
    const ids = found.map(({ id }) => id);
    burning.push(...(await wildfiresUnder(state, ids)).filter((one) => hasOutlook(one, now)));
  }
  return burning.sort((a, b) => compareText(a.id, b.id));
}

/** Wildfires that have joined share one front, so they are forecast as one. In order of id. */
export async function groupOf(state: StateReader, wildfire: Wildfire): Promise<Wildfire[]> {
  const others = wildfire.together?.wildfire_ids.filter((id) => id !== wildfire.id) ?? [];
  return [wildfire, ...(await wildfiresUnder(state, others))].sort((a, b) => compareText(a.id, b.id));
}

export async function situationOf(state: StateReader, group: Wildfire[], now: number): Promise<Situation> {
  const passes: Situation['passes'] = [];
  for (const wildfire of group) {
    for (const { minute, satellite, cells, frpKw, withFrp } of await passesOf(state, wildfire)) {
      const hours = (now - minute * MS_PER_MINUTE) / MS_PER_HOUR;
      if (hours >= 0 && hours <= (isGeostationary(satellite) ? WARM_HOURS : BURNED_HOURS))
        passes.push({ minute, satellite, cells, frpKw, withFrp });
    }
  }
  const weightOf = ({ size }: Wildfire): number => Math.max(1, size?.size_acres ?? 0);
  return {
    now,
    wildfireIds: group.map(({ id }) => id),
    kind: group[0].kind,
    containment:
      sumOf(group, (one) => weightOf(one) * (one.listing?.containment ?? 0)) / sumOf(group, weightOf),
    beganAt: Math.min(...group.map((one) => one.listing?.discovered_at ?? one.firstSeenAt ?? now)),
    passes: passes.sort((a, b) => a.minute - b.minute),
  };
}

/** One for each burning wildfire, or group of them. */
export async function situationsAt(state: StateReader, now: number): Promise<Situation[]> {
  const situations = new Map<string, Situation>();
  for (const wildfire of await burningWildfires(state, now)) {
    const group = await groupOf(state, wildfire);
    const key = group.map(({ id }) => id).join();
    if (!situations.has(key)) situations.set(key, await situationOf(state, group, now));
  }
  return [...situations.values()];
}
