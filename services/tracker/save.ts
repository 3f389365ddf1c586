// Stores the connected groups of a batch as fires.
import type { Fire } from '../../lib/domain/messages/fire.js';
import type { State } from '../../lib/runtime/store/transaction.js';
import { runEnd, sortRows } from '../../lib/support/radix.js';
import { compareText } from '../../lib/support/sorted.js';
import { PART_PASSES, needsOpening, openArchive, saveFire, type StoredHead } from './fires.js';
import { Packer, unpackHeads } from './heads.js';
import type { Inheritance } from './heirs.js';
import { fireId } from './ids.js';
import type { Placed } from './placed.js';
import { recordOfRows, type FireRecord } from './record.js';
import { summarise } from './summary.js';

/** What becomes of the small, new fires that ended before a minute: they are packed, and told only if heeded. */
export interface History {
  before: number;
  isHeeded: boolean;
}

/** A fire of this many rows may be large, and is always told. */
const SMALL_ROWS = 100;

/** The connected groups of a batch, each known by its root. */
interface Groups {
  /** The group of each row. */
  roots: Int32Array;
  stored: ReadonlyMap<number, StoredHead[]>;
  inherited: ReadonlyMap<number, Inheritance>;
}

interface Saved {
  fires: Fire[];
  /** By root. */
  ids: Map<number, string>;
}

const newId = ({ passes }: FireRecord): string => fireId(passes[0].minute, passes[0].cells[0]);

const blankHead = (id: string): StoredHead => ({
  id,
  head: { mergedInto: null, passes: [], counties: [], archive: null },
});

/** The ids that a group takes over from dissolved fires stand among its stored fires, as ones without rows. */
function withInherited(stored: StoredHead[], { own, orphaned }: Inheritance, id: string): StoredHead[] {
  const named = stored.concat(own.map(blankHead)).sort((a, b) => compareText(a.id, b.id));
  return (named.length > 0 ? named : [blankHead(id)]).concat(orphaned.map(blankHead));
}

/** Packs the small fires of history. Returns the rows of each other group, by its root. */
function packHistory(
  placed: Placed,
  rows: Int32Array,
  { roots, stored, inherited }: Groups,
  { before, isHeeded, packer, fires, ids }: History & Saved & { packer: Packer },
): Map<number, [start: number, end: number]> {
  const others = new Map<number, [number, number]>();
  for (let start = 0, end; start < rows.length; start = end) {
    end = runEnd(rows, start, rows.length, roots);
    const root = roots[rows[start]];
    const isPast = end - start < SMALL_ROWS && placed.table.minute[rows[end - 1]] < before;
    const record =
      isPast && !stored.has(root) && !inherited.has(root) && recordOfRows(placed, rows, start, end);
    if (!record || record.passes.length > PART_PASSES) {
      others.set(root, [start, end]);
      continue;
    }
    const id = newId(record);
    ids.set(root, id);
    packer.add(id, { mergedInto: null, passes: record.passes, counties: record.counties, archive: null });
    if (isHeeded) fires.push(summarise({ id, record }));
  }
  return others;
}

/** In each group the oldest stored id survives. With none, the earliest row founds a fire. */
export async function saveGroups(
  state: State,
  placed: Placed,
  grouped: Int32Array,
  groups: Groups,
  history: History,
): Promise<Saved> {
  const { table, siteHigh, siteLow } = placed;
  const rows = sortRows(grouped, groups.roots, table.minute, table.source, siteHigh, siteLow);
  await unpackHeads(
    state,
    [...groups.stored.values()].flat().map(({ id }) => id),
  );
  const saved: Saved = { fires: [], ids: new Map() };
  const packer = new Packer();
  for (const [root, [start, end]] of packHistory(placed, rows, groups, { packer, ...history, ...saved })) {
    const added = recordOfRows(placed, rows, start, end);
    const inheritance = groups.inherited.get(root);
    let stored = groups.stored.get(root) ?? [];
    if (inheritance) stored = withInherited(stored, inheritance, newId(added));
    for (let index = stored.length - 1; index >= 0; index--) {
      if (needsOpening(index, stored, added)) stored[index] = await openArchive(state, stored[index]);
    }
    const id = stored.length > 0 ? stored[0].id : newId(added);
    saved.ids.set(root, id);
    saved.fires.push(saveFire(state, id, stored, added));
  }
  await packer.save(state);
  return saved;
}
