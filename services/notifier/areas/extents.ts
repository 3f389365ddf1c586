import type { Alert } from '../../../lib/domain/messages/alert.js';
import type { Wildfire } from '../../../lib/domain/wildfires/wildfire.js';
import type { StateReader } from '../../../lib/runtime/store/table.js';
import { silentLog } from '../../../lib/support/log.js';
import { Forecaster } from '../../outlooks/index.js';
import { resolveHeads } from '../../tracker/index.js';
import { findWildfire, passesOf } from '../../wildfires/index.js';
import { extentOfPasses, extentOfPoint, type Extent, type Outlines } from './extent.js';
import { mayReach } from './match.js';
import type { WatchArea } from './watch-areas.js';

const CACHED_EXTENTS = 300;

/** Keeps each wildfire's extent until its heat changes, since a large one's outline takes tens of milliseconds. */
export class Extents {
  private readonly known = new Map<string, { version: string; drawn: Outlines; extent: Extent }>();

  /** `forecaster` keeps their outlooks in the same way. */
  constructor(readonly forecaster = new Forecaster({}, silentLog)) {}

  /** The alert's wildfire as it stands now. Its centre stands in if it has no heat, or is far from all of `areas`. */
  async of(state: StateReader, alert: Alert, areas: readonly WatchArea[]): Promise<Extent> {
    const isNeeded = alert.fire_id !== '' && areas.some((area) => mayReach(area, alert));
    const wildfire = isNeeded ? await findWildfire(state, alert.wildfire_id) : undefined;
    return (wildfire && (await this.ofWildfire(state, wildfire))) ?? extentOfPoint(alert);
  }

  /** Undefined without heat. */
  async ofWildfire(state: StateReader, wildfire: Wildfire): Promise<Extent | undefined> {
    const { id, parts } = wildfire;
    if (parts.length === 0) return undefined;
    const heads = await resolveHeads(
      state,
      parts.map(({ fireId }) => fireId),
    );
    const rows = [...heads.values()].flatMap(({ head }) => head.counties.map((county) => county.rows));
    const version = [...rows, ...parts.map(({ share }) => share)].join();
    let entry = this.known.get(id);
    if (entry?.version !== version) {
      const passes = await passesOf(state, wildfire);
      if (passes.length === 0) return undefined;
      const drawn = entry?.drawn ?? (new Map() as Outlines);
      entry = { version, drawn, extent: extentOfPasses(passes, drawn) };
    }
    this.known.delete(id);
    this.known.set(id, entry);
    if (this.known.size > CACHED_EXTENTS) this.known.delete(this.known.keys().next().value as string);
    return entry.extent;
  }
}
