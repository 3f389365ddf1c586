// Where the head of a fire is stored. Most fires of history have a few rows and never change again, so a bulk load
// packs those that began in one hour into one record. Any other fire, and one that does change, has its own.
import { Block, blockTable } from '../../lib/runtime/store/block.js';
import { ByteReader } from '../../lib/runtime/store/bytes.js';
import { packed, type StateReader } from '../../lib/runtime/store/table.js';
import type { State } from '../../lib/runtime/store/transaction.js';
import { fireHeads, readHead, writeHead, type FireHead } from './tables.js';

const firePacks = blockTable('fire-pack', 1);

/** `20260706T10` */
const packKey = (id: string): string => id.slice(0, 11);

/** Above any cell. */
const CELLS = 2 ** 33;
const placeInPack = (minute: number, cell: number): number => (minute % 60) * CELLS + cell;
const placeOfId = (id: string): number => placeInPack(Number(id.slice(11, 13)), parseInt(id.slice(14), 36));

export async function getHeads(
  state: StateReader,
  ids: readonly string[],
): Promise<(FireHead | undefined)[]> {
  const keys = [...new Set(ids.map(packKey))];
  const [own, packs] = await Promise.all([state.getMany(fireHeads, ids), state.getMany(firePacks, keys)]);
  if (!packs.some(Boolean)) return own;
  const byKey = new Map(keys.map((key, at) => [key, packs[at]]));
  return ids.map((id, at) => {
    // A pack goes first: an id that was once given up may still have a record that leads elsewhere.
    const bytes = byKey.get(packKey(id))?.get(placeOfId(id));
    return bytes ? readHead(new ByteReader(bytes)) : own[at];
  });
}

/** Must come before any of these fires gets a record of its own. */
export async function unpackHeads(state: State, ids: readonly string[]): Promise<void> {
  (await state.getMany(firePacks, ids.map(packKey))).forEach((pack, at) => {
    if (!pack?.get(placeOfId(ids[at]))) return;
    pack.set(placeOfId(ids[at]), undefined);
    if (pack.size > 0) state.put(firePacks, packKey(ids[at]), pack);
    else state.delete(firePacks, packKey(ids[at]));
  });
}

export async function deleteHeads(state: State, ids: readonly string[]): Promise<void> {
  await unpackHeads(state, ids);
  for (const id of ids) state.delete(fireHeads, id);
}

/** Gathers the new fires of one batch into packs. */
export class Packer {
  private readonly byHour = new Map<number, { key: string; places: number[]; heads: Buffer[] }>();

  /** The fire must be named after the first cell of its first pass. */
  add(id: string, head: FireHead): void {
    const { minute, cells } = head.passes[0];
    const hour = Math.floor(minute / 60);
    let pack = this.byHour.get(hour);
    if (!pack) this.byHour.set(hour, (pack = { key: packKey(id), places: [], heads: [] }));
    pack.places.push(placeInPack(minute, cells[0]));
    pack.heads.push(packed((out) => writeHead(out, head)));
  }

  async save(state: State): Promise<void> {
    const added = [...this.byHour.values()];
    const stored = await state.getMany(
      firePacks,
      added.map(({ key }) => key),
    );
    added.forEach(({ key, places, heads }, index) => {
      const pack = stored[index] ?? new Block();
      const order = places.map((_, at) => at).sort((a, b) => places[a] - places[b]);
      for (const at of order) pack.set(places[at], heads[at]);
      state.put(firePacks, key, pack);
    });
  }
}
