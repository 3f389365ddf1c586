// Hands the ids of dissolved fires to the groups that their rows now form. An id follows the row that it was named
// after, so that a removal gives back the ids of before the load. Any other leads on to the largest piece.
import { cellsWithin } from '../../lib/domain/geo/cell.js';
import { REPROCESSED } from '../../lib/domain/detections/copies.js';
import { groupRows } from '../../lib/domain/detections/group.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import { fireId, foundingOf } from './ids.js';
import { cellAt, type Placed } from './placed.js';
import { fireHeads } from './tables.js';

/** How far from a row its twin's cell can be. */
const TWIN_KM = 1.5;
const TWIN_MINUTES = Array.from({ length: 2 * REPROCESSED.minutes + 1 }, (_, at) => at - REPROCESSED.minutes);

/** A dissolved fire, and the rows that it kept. */
export interface Former {
  id: string;
  rows: number[];
}

export interface Inheritance {
  /** Ids named after one of the group's rows. */
  own: string[];
  /** Ids whose row is gone, and that must lead to the group. */
  orphaned: string[];
}

export interface Heirs {
  byRoot: Map<number, Inheritance>;
  /** Fires of which nothing is left. */
  gone: string[];
}

/** `roots` holds the group of each of `grouped`. */
export async function findHeirs(
  state: StateReader,
  formers: readonly Former[],
  placed: Placed,
  grouped: Int32Array,
  roots: Int32Array,
): Promise<Heirs> {
  const heirs: Heirs = { byRoot: new Map(), gone: [] };
  if (formers.length === 0) return heirs;
  const { minute } = placed.table;
  const byMinute = groupRows([...grouped], (row) => minute[row]);
  function bequeath(root: number, kind: keyof Inheritance, id: string): void {
    const inheritance = heirs.byRoot.get(root) ?? { own: [], orphaned: [] };
    heirs.byRoot.set(root, inheritance);
    inheritance[kind].push(id);
  }

  /** The ids that rows of a fire that has split or lost its id could have founded, with their groups. */
  const possible = new Map<string, number>();
  for (const { id, rows } of formers) {
    const founding = foundingOf(id);
    const atFounding = byMinute.get(founding.minute) ?? [];
    const founder = atFounding.find((row) => cellAt(placed, row) === founding.cell);
    const sizes = new Map<number, number>();
    for (const row of rows) sizes.set(roots[row], (sizes.get(roots[row]) ?? 0) + 1);
    if (founder === undefined || sizes.size > 1)
      for (const row of rows) possible.set(fireId(minute[row], cellAt(placed, row)), roots[row]);

    if (founder !== undefined) bequeath(roots[founder], 'own', id);
    else if (sizes.size > 0) bequeath([...sizes].reduce((a, b) => (b[1] > a[1] ? b : a))[0], 'orphaned', id);
    else {
      const twin = TWIN_MINUTES.flatMap((shift) => byMinute.get(founding.minute + shift) ?? []).find((row) =>
        cellsWithin(cellAt(placed, row), founding.cell, TWIN_KM),
      );
      if (twin === undefined) heirs.gone.push(id);
      else bequeath(roots[twin], 'orphaned', id);
    }
  }

  const ids = [...possible.keys()];
  (await state.getMany(fireHeads, ids)).forEach((head, index) => {
    if (head?.mergedInto) bequeath(possible.get(ids[index]) as number, 'own', ids[index]);
  });
  return heirs;
}
