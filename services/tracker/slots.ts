// The rows behind the fires. A fire keeps only sums and maxima, so these tell a repeat or a copy, whatever its
// county, and are what a fire that loses a row is made from again. A slot is 20 minutes of one landmass.
import { comparePasses } from '../../lib/domain/detections/identity.js';
import { passesWithin, type RowPass } from '../../lib/domain/detections/passes.js';
import { RowTable } from '../../lib/domain/detections/rows.js';
import { LANDMASSES, landmassOf } from '../../lib/domain/geo/landmass.js';
import { ByteReader } from '../../lib/runtime/store/bytes.js';
import { RowReader, writePasses, type RowLayout } from '../../lib/runtime/store/row-bytes.js';
import { bytesTable, packed } from '../../lib/runtime/store/table.js';
import type { State } from '../../lib/runtime/store/transaction.js';

const SLOT_MINUTES = 20;

/** Fires keep whole kelvins. */
export const LAYOUT: RowLayout = { brightnessStep: 100, hasCounties: true };

const slotRows = bytesTable('fire-rows', 1);

/** A landmass is its place in `LANDMASSES`. */
export const landmassAt = (latitude: number, longitude: number): number =>
  LANDMASSES.indexOf(landmassOf(latitude, longitude));

export const slotOf = (landmass: number, minute: number): number =>
  Math.floor(minute / SLOT_MINUTES) * LANDMASSES.length + landmass;

const landmassOfSlot = (slot: number): number => slot % LANDMASSES.length;
const keyOf = (slot: number): string => String(slot).padStart(8, '0');

/** The slots that one batch has read. Those that it changes are written once, at its end. */
export class Slots {
  readonly table = new RowTable();
  /** For each landmass, the passes of its loaded slots, in order. */
  readonly passes: RowPass[][] = LANDMASSES.map(() => []);
  /** By slot. See `fingerprints.ts`. */
  readonly fingerprints = new Map<number, Set<number>>();
  private readonly loaded = new Set<number>();
  private readonly changed = new Set<number>();

  constructor(private readonly state: State) {}

  async load(slots: Iterable<number>): Promise<void> {
    const missing = [...new Set(slots)].filter((slot) => !this.loaded.has(slot));
    const found = await this.state.getMany(slotRows, missing.map(keyOf));
    const grown = new Set<RowPass[]>();
    missing.forEach((slot, at) => {
      this.loaded.add(slot);
      if (!found[at]) return;
      const input = new ByteReader(found[at]);
      const passes = this.passes[landmassOfSlot(slot)];
      passes.push(...new RowReader(input, this.table, LAYOUT).passes());
      grown.add(passes);
      for (let left = input.unsigned(); left > 0; left--) this.addFingerprint(slot, input.unsigned());
    });
    for (const passes of grown) passes.sort(comparePasses);
  }

  /** Loads, and returns, the stored slots of a landmass from one midnight up to another. */
  async loadBetween(landmass: number, from: number, to: number): Promise<number[]> {
    const range = { from: keyOf(slotOf(0, from)), to: keyOf(slotOf(0, to)) };
    const slots = (await this.state.scan(slotRows, range))
      .map(([key]) => Number(key))
      .filter((slot) => landmassOfSlot(slot) === landmass);
    await this.load(slots);
    return slots;
  }

  addFingerprint(slot: number, fingerprint: number): void {
    this.fingerprints.set(slot, (this.fingerprints.get(slot) ?? new Set<number>()).add(fingerprint));
  }

  change(slot: number): void {
    this.changed.add(slot);
  }

  save(): void {
    for (const slot of this.changed) {
      const start = Math.floor(slot / LANDMASSES.length) * SLOT_MINUTES;
      const passes = passesWithin(this.passes[landmassOfSlot(slot)], start, start + SLOT_MINUTES - 1).filter(
        (pass) => pass.end > pass.start,
      );
      const fingerprints = [...(this.fingerprints.get(slot) ?? [])];
      if (passes.length + fingerprints.length === 0) {
        this.state.delete(slotRows, keyOf(slot));
        continue;
      }
      const bytes = packed((out) => {
        writePasses(out, this.table, passes, LAYOUT);
        out.unsigned(fingerprints.length);
        for (const fingerprint of fingerprints) out.unsigned(fingerprint);
      });
      this.state.put(slotRows, keyOf(slot), bytes);
    }
  }
}
