// A solar farm or a lake throws the sun into a GOES for some minutes, at the same time day after day, and can outshine
// any fire meanwhile. A fire that lights a pixel that briefly does not do so again at that time on another day.
import { isGeostationary } from '../../lib/domain/detections/codes.js';
import { MINUTES_PER_DAY } from '../../lib/support/time.js';
import type { FirePass, Kinds } from '../tracker/index.js';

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

  const scans = passes.filter(({ satellite }) => isGeostationary(satellite));
  const [origin] = passes[0].cells;
  const spellsByCell = new Map<number, Spell[]>();
  const spellsOf = (cell: number): Spell[] => spellsByCell.get((cell - origin) | 0) ?? [];
  for (const { minute, cells } of scans) {
    for (const cell of cells) {
      const spells = spellsOf(cell);
      const last = spells.at(-1);
      if (last && minute - last.to <= FLASH_MINUTES) last.to = minute;
      else if (spells.push({ from: minute, to: minute }) === 1) spellsByCell.set((cell - origin) | 0, spells);
    }
  }
  for (const [key, spells] of spellsByCell) {
    const flashes = spells.filter(isFlash);
    spellsByCell.set(
      key,
      flashes.filter((flash) => flashes.some((other) => recurs(flash, other))),
    );
  }
  if ([...spellsByCell.values()].every((flashes) => flashes.length === 0)) return passes;
  const isGlint = ({ satellite, minute, cells }: FirePass): boolean =>
    isGeostationary(satellite) &&
    cells.filter((cell) => spellsOf(cell).some(({ from, to }) => from <= minute && minute <= to)).length *
      2 >=
      cells.length;
  return passes.filter((pass) => !isGlint(pass));
}
