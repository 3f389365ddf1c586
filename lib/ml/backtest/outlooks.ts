// Judges zones, as the polygons that people get, on 1 km cells near listed wildfires that had not burned yet.
import { distanceKm, type Position } from '../../domain/geo/distance.js';
import { Grid } from '../../domain/outlooks/grid.js';
import { glowsOf, pixelsOf, planeOf, pointsWithin } from '../../domain/outlooks/heat.js';
import { CHANCES, FURTHEST_KM, bandOf, chanceAt, type Zone } from '../../domain/outlooks/outlook.js';
import type { Situation } from '../../domain/outlooks/situation.js';
import type { Sightings } from './sightings.js';

/** A ring is drawn around the heat of one of these last hours. Cells are judged near that of the longest. */
const RING_HOURS = [12, 24, 36];

/** Wide enough to hold any other wildfire's heat that is nearer to a cell. Off the outlook's own grid, too. */
const MARGIN_KM = 2 * FURTHEST_KM + 0.3;

/** Wildfires further apart than this share no cells, however large. */
const APART_KM = 200;

interface Cell {
  chance: number;
  burns: boolean;
  /** To the polar heat of each of `RING_HOURS`, and then to that with GOES's. */
  km: number[];
}

/** The cells of one wildfire, or of several that have joined, on one day. */
export type FireDay = Cell[];

export interface Band {
  chance: number;
  band: string;
  cells: number;
  burned: number;
  /** Of the band's cells, the share that burned. */
  rate: number | null;
  /** Of all that burned, the share in this zone and those within it. The rest are the same for rings of as many cells. */
  holds: number | null;
  ring_holds: number | null;
  /** A ring that may be drawn around GOES's pixels too. */
  ring_with_goes_holds: number | null;
  /** A ring that takes its area from the zone, for each wildfire and day. */
  ring_sized_by_zone_holds: number | null;
}

export interface OutlookScores {
  fire_days: number;
  cells: number;
  burned: number;
  /** Outside the zones, and then in each. */
  bands: Band[];
}

const centreOf = (situation: Situation): Position => planeOf(situation)!.positionOf([0, 0]);

const isNear = (a: Position, [longitude, latitude]: number[]): boolean =>
  distanceKm(a, { latitude, longitude }) < APART_KM;

/** `situations` and `zones` are all those of one time. A cell goes to the wildfire whose heat is nearest. */
export function fireDaysOf(
  situations: readonly Situation[],
  zones: readonly Zone[],
  seen: Sightings,
): FireDay[] {
  const listed = situations.filter(({ kind, passes }) => kind === 'wildfire' && passes.length > 0);
  return listed.flatMap((situation) => {
    const [plane, centre, longest] = [planeOf(situation)!, centreOf(situation), Math.max(...RING_HOURS)];
    const own = pixelsOf(situation, plane);
    const ownCount = pointsWithin(own, longest).length;
    if (ownCount === 0) return [];
    const others = listed.filter((one) => one !== situation && distanceKm(centre, centreOf(one)) < APART_KM);
    const polar = [...own, ...others.flatMap((other) => pixelsOf(other, plane))];
    const all = [...polar, ...[situation, ...others].flatMap((one) => glowsOf(one, plane))];
    const grid = new Grid(pointsWithin(own, longest), MARGIN_KM);
    const fields = [polar, all].flatMap((heat) =>
      RING_HOURS.map((hours) => grid.nearest(pointsWithin(heat, hours))),
    );
    const { siteAt, kmAt } = fields[RING_HOURS.indexOf(longest)];
    const { burns, isUnburned } = seen.truthOn(grid, plane, situation.now);
    const near = zones.filter(({ geometry }) =>
      geometry.coordinates.some(([ring]) => isNear(centre, ring[0])),
    );
    const cells = grid
      .everyKm()
      .filter((node) => siteAt(node) < ownCount && kmAt(node) <= FURTHEST_KM && isUnburned(node))
      .map((node) => ({
        chance: chanceAt(near, plane.positionOf(grid.pointOf(node))),
        burns: burns(node),
        km: fields.map((field) => field.kmAt(node)),
      }));
    return [cells];
  });
}

const burnedIn = (cells: readonly Cell[]): number => cells.reduce((sum, { burns }) => sum + Number(burns), 0);

/** What burned in the `count` cells nearest to some heat. Cells at the same distance share the last places. */
function burnedInRing(cells: readonly Cell[], count: number, heat: number): number {
  if (count === 0) return 0;
  const edge = Float64Array.from(cells, ({ km }) => km[heat]).sort()[count - 1];
  const [within, on] = [
    cells.filter(({ km }) => km[heat] < edge),
    cells.filter(({ km }) => km[heat] === edge),
  ];
  return burnedIn(within) + (burnedIn(on) * (count - within.length)) / on.length;
}

export function scoreOutlooks(fireDays: readonly FireDay[]): OutlookScores {
  const cells = fireDays.flat();
  const burned = burnedIn(cells);
  const shareOf = (part: number, whole = burned): number | null => (whole > 0 ? part / whole : null);
  const bands = [0, ...CHANCES].map((chance) => {
    const zoneOf = (among: readonly Cell[]): Cell[] => among.filter((cell) => cell.chance >= chance);
    const bestRing = (groups: readonly FireDay[], heats: number): number | null => {
      const counts = groups.map((group) => zoneOf(group).length);
      const held = Array.from({ length: chance > 0 ? heats : 0 }, (_, heat) =>
        groups.reduce((sum, group, at) => sum + burnedInRing(group, counts[at], heat), 0),
      );
      return chance > 0 ? shareOf(Math.max(...held)) : null;
    };
    const band = cells.filter((cell) => cell.chance === chance);
    return {
      chance,
      band: bandOf(chance),
      cells: band.length,
      burned: burnedIn(band),
      rate: shareOf(burnedIn(band), band.length),
      holds: chance > 0 ? shareOf(burnedIn(zoneOf(cells))) : null,
      ring_holds: bestRing([cells], RING_HOURS.length),
      ring_with_goes_holds: bestRing([cells], 2 * RING_HOURS.length),
      ring_sized_by_zone_holds: bestRing(fireDays, RING_HOURS.length),
    };
  });
  return { fire_days: fireDays.length, cells: cells.length, burned, bands };
}

/** The scores as a table's header and rows. */
export function tableOfBands({ bands }: OutlookScores): [header: string[], rows: string[][]] {
  const percent = (share: number | null, digits = 0): string =>
    share === null ? '' : `${(100 * share).toFixed(digits)}%`;
  return [
    ['Stated', 'Cells', 'Burned', 'Zone holds', 'Ring', 'Ring with GOES', 'Ring sized by zone'],
    bands.map((one) => [
      one.band,
      one.cells.toLocaleString('en-US'),
      percent(one.rate, 1),
      ...[one.holds, one.ring_holds, one.ring_with_goes_holds, one.ring_sized_by_zone_holds].map((share) =>
        percent(share),
      ),
    ]),
  ];
}
