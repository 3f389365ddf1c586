import type { Alert } from '../../../lib/domain/messages/alert.js';
import type { StateReader } from '../../../lib/runtime/store/table.js';
import { resolveFires, resolveHeads } from '../../tracker/index.js';
import { extentOfFire, extentOfPoint, type Extent, type Outlines } from './extent.js';
import { mayReach } from './match.js';
import type { WatchArea } from './watch-areas.js';

const CACHED_EXTENTS = 300;

/** Keeps each fire's extent until the fire changes, since a large one's outline takes tens of milliseconds. */
export class Extents {
  private readonly known = new Map<string, { rows: number; drawn: Outlines; extent: Extent }>();

  /** The alert's fire as it stands now. Its centre stands in if it has no heat, or is far from all of `areas`. */
  async of(state: StateReader, alert: Alert, areas: readonly WatchArea[]): Promise<Extent> {
    const isNeeded = alert.fire_id !== '' && areas.some((area) => mayReach(area, alert));
    return (isNeeded && (await this.ofFire(state, alert.fire_id))) || extentOfPoint(alert);
  }

  /** Those that are stored. */
  async ofFires(state: StateReader, fireIds: readonly string[]): Promise<Extent[]> {
    const extents: (Extent | undefined)[] = [];
    for (const id of new Set(fireIds)) extents.push(await this.ofFire(state, id));
    return extents.filter((extent) => extent !== undefined);
  }

  private async ofFire(state: StateReader, fireId: string): Promise<Extent | undefined> {
    const stored = (await resolveHeads(state, [fireId])).get(fireId);
    if (!stored) return undefined;
    const rows = stored.head.counties.reduce((sum, county) => sum + county.rows, 0);
    let entry = this.known.get(stored.id);
    if (entry?.rows !== rows) {
      const whole = (await resolveFires(state, [stored.id])).get(stored.id);
      if (!whole) return undefined;
      const drawn = entry?.drawn ?? (new Map() as Outlines);
      entry = { rows, drawn, extent: extentOfFire(whole.record, drawn) };
    }
    this.known.delete(stored.id);
    this.known.set(stored.id, entry);
    if (this.known.size > CACHED_EXTENTS) this.known.delete(this.known.keys().next().value as string);
    return entry.extent;
  }
}
