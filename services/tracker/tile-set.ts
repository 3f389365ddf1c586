import type { State } from '../../lib/runtime/store/transaction.js';
import { recallRows } from './recall.js';
import { passesOf, tileKey, tiles, type Tile } from './tiles.js';

/** The tiles that one batch has read. Those that it changes are written once, at its end. */
export class TileSet {
  readonly loaded = new Map<number, Tile>();
  private readonly keys = new Map<number, string>();
  private readonly opened = new Set<number>();
  private readonly changed = new Set<number>();

  constructor(private readonly state: State) {}

  /** For their sites. */
  async load(ids: Iterable<number>): Promise<void> {
    const missing = [...new Set(ids)].filter((id) => !this.loaded.has(id));
    const keys = missing.map(tileKey);
    const found = await this.state.getMany(tiles, keys);
    missing.forEach((id, index) => {
      this.loaded.set(id, found[index] ?? { fires: [], rows: [] });
      this.keys.set(id, keys[index]);
    });
  }

  /** For their rows too. */
  async open(ids: Iterable<number>): Promise<void> {
    const closed = [...new Set(ids)].filter((id) => !this.opened.has(id));
    await this.load(closed);
    for (const id of closed) {
      this.opened.add(id);
      const tile = this.get(id);
      if (tile.unrecalled?.size && (await recallRows(this.state, id, tile))) this.change(id);
    }
  }

  get(id: number): Tile {
    return this.loaded.get(id) as Tile;
  }

  change(id: number): Tile {
    this.changed.add(id);
    return this.get(id);
  }

  save(): void {
    for (const id of this.changed) {
      const [key, tile] = [this.keys.get(id) as string, this.get(id)];
      if (tile.fires.length > 0 || passesOf(tile).length > 0) this.state.put(tiles, key, tile);
      else this.state.delete(tiles, key);
    }
  }
}
