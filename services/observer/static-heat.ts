// Refineries, flares, solar farms and volcanoes. They are learned from the tracker's index of where there was
// heat, so that knowing them costs no storage, and a backfill teaches as much as live polling does.
import { isGeostationary } from '../../lib/domain/detections/codes.js';
import {
  CELL_KM,
  ROW_STRIDE,
  cellLatitude,
  cellLongitude,
  cellOf,
  cellsWithin,
} from '../../lib/domain/geo/cell.js';
import { KM_PER_DEGREE, cosDegrees, wrapLongitude, type Box } from '../../lib/domain/geo/distance.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import { Distinct } from '../../lib/support/distinct.js';
import { firstAtLeast } from '../../lib/support/sorted.js';
import { MINUTES_PER_DAY, dayOfMinute } from '../../lib/support/time.js';
import {
  GAP_MINUTES,
  SITE_WIDTH,
  cellOfSite,
  periodOfMinute,
  periodOfTile,
  tileKey,
  tileOf,
  tiles,
  tilesAround,
  trails,
  type FirePass,
} from '../tracker/index.js';

/** A block is static once it has been hot on this many days, spread over at least this long. */
const MIN_DAYS = 5;
const MIN_SPAN_DAYS = 30;
/** A source that has been cold this long is forgotten. */
const MEMORY_DAYS = 90;

/** How far from a source its pixels land. Lava spreads, and GOES's pixels are coarse. */
const SOURCE_KM = 1;
const VOLCANO_KM = 8;
const GOES_SLACK_KM = 2;

/** Sources that a model came with, as cells. They cover the weeks after a cold start. */
export interface KnownHeat {
  sources: number[];
  volcanoes: number[];
}

interface Source {
  cell: number;
  km: number;
}

/** The cell at the centre of the square block that holds `cell`. */
export function blockOf(cell: number, km = 1): number {
  const side = km / KM_PER_DEGREE;
  const centre = (degrees: number, step: number): number => (Math.floor(degrees / step) + 0.5) * step;
  const latitude = centre(cellLatitude(cell), side);
  return cellOf(latitude, wrapLongitude(centre(cellLongitude(cell), side / cosDegrees(latitude))));
}

/** A tile of the first period stands for its place in all of them. */
const placeOf = (cell: number): number => tileOf(cellLatitude(cell), cellLongitude(cell), 0);
const PLACES_PER_PERIOD = tileOf(0, 0, GAP_MINUTES) - tileOf(0, 0, 0);

const indexes = new WeakMap<KnownHeat, Map<number, Source[]>>();

function byPlace(known: KnownHeat): Map<number, Source[]> {
  let index = indexes.get(known);
  if (index) return index;
  indexes.set(known, (index = new Map<number, Source[]>()));
  for (const [cells, km] of [
    [known.sources, SOURCE_KM],
    [known.volcanoes, VOLCANO_KM],
  ] as const) {
    for (const cell of cells) index.set(placeOf(cell), [...(index.get(placeOf(cell)) ?? []), { cell, km }]);
  }
  return index;
}

/** The blocks of one place that were static before `day`. */
async function learn(state: StateReader, place: number, day: number): Promise<Source[]> {
  const periodOf = (daysBack: number): number => periodOfMinute((day - daysBack) * MINUTES_PER_DAY);
  const blocks = new Distinct();
  /** For each block, the days on which it was hot. */
  const hotDays: number[][] = [];
  function note(sites: readonly number[], start: number): void {
    for (let site = 0; site < sites.length; site += SITE_WIDTH) {
      const days = (hotDays[blocks.add(blockOf(cellOfSite(sites[site])))] ??= []);
      for (let end = 1; end <= 2; end++) {
        const hot = dayOfMinute(start + sites[site + end]);
        if (hot < day && !days.includes(hot)) days.push(hot);
      }
    }
  }
  async function read(from: number, to: number): Promise<void> {
    const keys = Array.from({ length: to - from + 1 }, (_, at) =>
      tileKey(place + (from + at) * PLACES_PER_PERIOD),
    );
    (await state.getMany(tiles, keys)).forEach((tile, at) => {
      for (const { sites } of tile?.fires ?? []) note(sites, (from + at) * GAP_MINUTES);
    });
  }
  await read(periodOf(MEMORY_DAYS), periodOf(MIN_SPAN_DAYS));
  // Most places had no heat that long ago, and the recent tiles are the large ones.
  if (hotDays.length > 0) await read(periodOf(MIN_SPAN_DAYS) + 1, periodOf(1));
  const isStatic = (days: number[]): boolean =>
    days.length >= MIN_DAYS && Math.max(...days) - Math.min(...days) >= MIN_SPAN_DAYS;
  return blocks.values.filter((_, at) => isStatic(hotDays[at])).map((cell) => ({ cell, km: SOURCE_KM }));
}

/** What was learned lasts as long as one transaction, which in a replay holds hundreds of batches. */
const lessons = new WeakMap<StateReader, Map<number, Source[]>>();

async function learned(state: StateReader, place: number, day: number): Promise<Source[]> {
  const known = lessons.get(state) ?? new Map<number, Source[]>();
  lessons.set(state, known);
  const key = day * PLACES_PER_PERIOD + place;
  if (!known.has(key)) known.set(key, await learn(state, place, day));
  return known.get(key) as Source[];
}

/** Around the cells, with room for the reach of any source. Across 180°, its longitudes run on past the line. */
function boxOf(cells: readonly number[]): Box {
  const origin = cellLongitude(cells[0]);
  let [west, south, east, north] = [0, 90, 0, -90];
  for (const cell of cells) {
    const x = wrapLongitude(cellLongitude(cell) - origin);
    const y = cellLatitude(cell);
    west = Math.min(west, x);
    east = Math.max(east, x);
    south = Math.min(south, y);
    north = Math.max(north, y);
  }
  const marginY = (VOLCANO_KM + GOES_SLACK_KM) / KM_PER_DEGREE;
  const marginX = marginY / cosDegrees(north);
  return [origin + west - marginX, south - marginY, origin + east + marginX, north + marginY];
}

function isInside(cell: number, [west, south, east, north]: Box): boolean {
  const [x, y] = [wrapLongitude(cellLongitude(cell) - west), cellLatitude(cell)];
  return y >= south && y <= north && x >= 0 && x <= east - west;
}

/** The cells that a source reaches, with `slackKm` to spare. `sources` ascend, and so run from south to north. */
function cellsNear(cells: readonly number[], sources: readonly Source[], slackKm: number): number[] {
  const sourceCells = sources.map(({ cell }) => cell);
  const mostKm = sources.reduce((most, { km }) => Math.max(most, km), 0) + slackKm;
  const reach = (Math.floor(mostKm / CELL_KM) + 1) * ROW_STRIDE;
  return cells.filter((cell) => {
    for (
      let at = firstAtLeast(sourceCells, cell - reach);
      at < sources.length && sourceCells[at] <= cell + reach;
      at++
    )
      if (cellsWithin(sourceCells[at], cell, sources[at].km + slackKm)) return true;
    return false;
  });
}

const trailOf = trails();

/** The passes without their static cells. A pass keeps no FRP per cell, so it loses those cells' share. */
export async function withoutStaticHeat(
  state: StateReader,
  passes: readonly FirePass[],
  known: KnownHeat,
): Promise<readonly FirePass[]> {
  const day = dayOfMinute(passes[passes.length - 1].minute);
  const box = trailOf(passes).once(boxOf);
  const sources: Source[] = [];
  for (const place of tilesAround(box, 0).filter((tile) => periodOfTile(tile) === 0)) {
    for (const some of [await learned(state, place, day), byPlace(known).get(place) ?? []])
      for (const source of some) if (isInside(source.cell, box)) sources.push(source);
  }
  if (sources.length === 0) return passes;

  const { cells } = trailOf(passes);
  sources.sort((a, b) => a.cell - b.cell);
  const near = cellsNear(cells, sources, GOES_SLACK_KM);
  if (near.length === 0) return passes;
  const [polar, goes] = [new Set(cellsNear(near, sources, 0)), new Set(near)];
  if (polar.size === cells.length) return [];
  return passes.flatMap((pass) => {
    const hidden = isGeostationary(pass.satellite) ? goes : polar;
    if (!pass.cells.some((cell) => hidden.has(cell))) return pass;
    const left = pass.cells.filter((cell) => !hidden.has(cell));
    const share = left.length / pass.cells.length;
    return share === 0 ? [] : { ...pass, cells: left, frpKw: pass.frpKw * share };
  });
}
