import type { State } from '../../lib/runtime/store/transaction.js';
import { tileKey, tileOfKey, tiles, type Tile } from './tiles.js';

/** For more than this, it pays to ask where the stored tiles end: history is loaded in order, and lies past that. */
const MANY_TILES = 1000;

/** The tiles that one batch has read. Those that it changes are written once, at its end. */
export class TileSet {
  /** Those that are stored or changed. */
  readonly loaded = new Map<number, Tile>();
  private readonly changed = new Set<number>();

  constructor(private readonly state: State) {}

  async load(ids: Iterable<number>): Promise<void> {
    let asked = [...ids];
    if (asked.length > MANY_TILES) {
      const [last] = await this.state.scan(tiles, { limit: 1, reverse: true });
      const end = last ? tileOfKey(last[0]) : -1;
      asked = asked.filter((id) => id <= end);
    }
    const missing = [...new Set(asked)].filter((id) => !this.loaded.has(id));
    const found = await this.state.getMany(tiles, missing.map(tileKey));
    missing.forEach((id, index) => found[index] && this.loaded.set(id, found[index]));
  }

  /** `load` must have been asked for it. */
  get(id: number): Tile {
    return this.loaded.get(id) ?? { fires: [] };
  }

  change(id: number): Tile {
    const tile = this.get(id);
    this.loaded.set(id, tile);
    this.changed.add(id);
    return tile;
  }

  save(): void {
    for (const id of this.changed) {
      const tile = this.get(id);
      if (tile.fires.length > 0) this.state.put(tiles, tileKey(id), tile);
      else this.state.delete(tiles, tileKey(id));
    }
  }
}
