// A solar farm or a lake throws the sun into a GOES for some minutes, at the same time day after day, and can outshine
// any fire meanwhile. A fire that lights a pixel that briefly does not do so again at that time on another day.
import { isGeostationary } from '../../lib/domain/detections/codes.js';
import { Distinct } from '../../lib/support/distinct.js';
import { MINUTES_PER_DAY } from '../../lib/support/time.js';
import { running, type FirePass, type Kinds, type Running } from '../tracker/index.js';

/** A flash is heat in one pixel for at most this long, with none for as long before and after. */
export const FLASH_MINUTES = 30;

/** The sun's place at one time of day moves little in this many days. */
const RECURS_WITHIN_DAYS = 7;

/** Glint lights no polar pixels. With this many, the fire is real and large whatever else shines in it. */
const MOST_POLAR_DETECTIONS = 300;

interface Spell {
  from: number;
  to: number;
}

/** When GOES saw heat in each cell. */
class Spells implements Running {
  readonly cells = new Distinct();
  /** In the order of `cells`. */
  readonly byCell: Spell[][] = [];
  /** Where each spell that a scan drew out had ended, or NaN for one that it began. */
  private readonly formerEnds: number[] = [];

  add({ satellite, minute, cells }: FirePass): void {
    if (!isGeostationary(satellite)) return;
    for (const cell of cells) {
      const spells = (this.byCell[this.cells.add(cell)] ??= []);
      const last = spells.at(-1);
      const goesOn = last !== undefined && minute - last.to <= FLASH_MINUTES;
      this.formerEnds.push(goesOn ? last.to : NaN);
      if (goesOn) last.to = minute;
      else spells.push({ from: minute, to: minute });
    }
  }

  takeBack({ satellite, cells }: FirePass): void {
    if (!isGeostationary(satellite)) return;
    for (let at = cells.length - 1; at >= 0; at--) {
      const spells = this.byCell[this.cells.add(cells[at])];
      const end = this.formerEnds.pop() as number;
      if (Number.isNaN(end)) spells.pop();
      else spells[spells.length - 1].to = end;
      if (spells.length === 0) this.cells.truncate(--this.byCell.length);
    }
  }
}

const spellsOf = running(() => new Spells());

const isFlash = ({ from, to }: Spell): boolean => to - from <= FLASH_MINUTES;

function recurs(flash: Spell, other: Spell): boolean {
  const apart = Math.abs(other.from - flash.from);
  const days = Math.round(apart / MINUTES_PER_DAY);
  return days >= 1 && days <= RECURS_WITHIN_DAYS && Math.abs(apart - days * MINUTES_PER_DAY) <= FLASH_MINUTES;
}

/** The passes without the scans that are mostly glint. A scan keeps no FRP per pixel, so it goes whole. */
export function withoutGlint(
  passes: readonly FirePass[],
  { polarDetections, goesDetections }: Kinds,
): readonly FirePass[] {
  const spanMinutes = passes[passes.length - 1].minute - passes[0].minute;
  if (spanMinutes < MINUTES_PER_DAY - FLASH_MINUTES) return passes;
  if (goesDetections === 0 || polarDetections > MOST_POLAR_DETECTIONS) return passes;

  const spells = spellsOf(passes);
  const glints = spells.byCell.map((all) => {
    const flashes = all.length > 1 ? all.filter(isFlash) : [];
    return flashes.filter((flash) => flashes.some((other) => recurs(flash, other)));
  });
  if (glints.every((flashes) => flashes.length === 0)) return passes;
  return passes.filter(({ satellite, minute, cells }) => {
    if (!isGeostationary(satellite)) return true;
    let lit = 0;
    for (const cell of cells)
      if (glints[spells.cells.add(cell)].some(({ from, to }) => from <= minute && minute <= to)) lit++;
    return lit * 2 < cells.length;
  });
}
