// A situation's map, as SVG that needs no style sheet, font or tile, and still reads when printed in grey.
import type { Geometry, Position as Coordinates } from 'geojson';
import type { Boundaries, CountyShape } from '../../../lib/domain/counties/boundaries.js';
import type { Box, Position } from '../../../lib/domain/geo/distance.js';
import { Plane, type Point } from '../../../lib/domain/geo/plane.js';
import type { StateReader } from '../../../lib/runtime/store/table.js';
import { perimeterOf } from '../../registrar/index.js';
import { outlineOfWildfire } from '../../wildfires/index.js';
import { xml } from '../feed.js';
import type { Units } from '../words/units.js';
import { nameOf } from './entry.js';
import { Sheet, linesOf } from './sheet.js';
import { isOver, type Situation } from './situation.js';

const COLOURS = { fire: '#c62d12', ground: '#f4a582', over: '#6b6b6b', place: '#14509b', line: '#9a9a9a' };
/** More names than this would hide the fires. */
const MOST_NAMED_COUNTIES = 45;
const MOST_NAMED_FIRES = 10;
const MOST_NUMBERED_FIRES = 40;
/** With more than this, as in the whole US, only the large ones are drawn. */
const MOST_FIRES = 150;

const shapeOf = ({ polygons }: CountyShape): Geometry => ({ type: 'MultiPolygon', coordinates: polygons });
const pointOf = ({ longitude, latitude }: Position): Geometry => ({
  type: 'Point',
  coordinates: [longitude, latitude],
});

function ringAround(centre: Position, km: number): Geometry {
  const plane = new Plane(centre);
  const coordinates = Array.from({ length: 73 }, (_, step): Coordinates => {
    const angle = (step * Math.PI) / 36;
    const { longitude, latitude } = plane.positionOf([km * Math.sin(angle), km * Math.cos(angle)]);
    return [longitude, latitude];
  });
  return { type: 'LineString', coordinates };
}

const middleOf = ([left, top, right, bottom]: Box): Point => [(left + right) / 2, (top + bottom) / 2];

function countiesOn(
  sheet: Sheet,
  all: readonly CountyShape[],
  own: readonly CountyShape[],
): { lines: string[]; names: () => string[] } {
  const isOwn = new Set(own);
  const shown = all
    .map((county) => ({ county, box: sheet.boxOf(shapeOf(county)) }))
    .filter(({ box }) => sheet.shows(box))
    .sort((a, b) => Number(isOwn.has(a.county)) - Number(isOwn.has(b.county)));
  const isCrowded = shown.length > 4 * MOST_NAMED_COUNTIES;
  const styleOf = (county: CountyShape): string =>
    `fill="${own.length === 0 || isOwn.has(county) ? '#fff' : '#ececec'}" ` +
    (isOwn.has(county) && own.length <= MOST_NAMED_COUNTIES
      ? 'stroke="#555" stroke-width="0.9"'
      : `stroke="${COLOURS.line}" stroke-width="${isCrowded ? 0.2 : 0.6}"`);
  const named =
    shown.length <= MOST_NAMED_COUNTIES
      ? shown
      : own.length <= MOST_NAMED_COUNTIES
        ? shown.filter(({ county }) => isOwn.has(county))
        : [];
  return {
    lines: shown.map(({ county }) => `<path d="${sheet.pathOf(shapeOf(county))}" ${styleOf(county)}/>`),
    names: () =>
      named.toReversed().map(({ county }) => {
        const heart = sheet.heartOf(county.polygons);
        return heart
          ? sheet.label(heart, county.name.toUpperCase(), 'fill="#666"', { size: 8, isCentred: true })
          : '';
      }),
  };
}

function watchedOn(sheet: Sheet, geometry: Geometry): string {
  const dots = linesOf(geometry)
    .filter(({ length }) => length === 1)
    .map(([at]) => sheet.pointOf(at));
  return [
    `<path d="${sheet.pathOf(geometry)}" fill="none" stroke="${COLOURS.place}" stroke-width="1.5"/>`,
    ...dots.map(([x, y]) => `<rect x="${x - 3}" y="${y - 3}" width="6" height="6" fill="${COLOURS.place}"/>`),
  ].join('');
}

export interface SituationMap {
  svg: string;
  key: string;
}

export async function mapOf(
  state: StateReader,
  { shapes }: Boundaries,
  { area, items }: Situation,
  units: Units = 'us',
): Promise<SituationMap> {
  const own = shapes.filter(
    ({ geoid }) => area.counties.includes(geoid) || area.states.includes(geoid.slice(0, 2)),
  );
  const places = area.zones.flatMap((zone) =>
    zone.places.map((place) => ({ ...place, name: place.name ?? area.name })),
  );
  const watched = [
    ...places.map(({ geometry }) => geometry),
    ...area.zones.flatMap(({ centre, withinKm }) => (centre ? ringAround(centre, withinKm) : [])),
  ];
  const isCrowded = items.length > MOST_FIRES;
  const fires = [];
  for (const [at, item] of items.entries()) {
    if (isCrowded && item.group !== 'large') continue;
    const { wildfire } = item;
    const perimeter = wildfire.listing && (await perimeterOf(state, wildfire.id));
    fires.push({
      item,
      number: at + 1,
      outline: await outlineOfWildfire(state, wildfire),
      perimeter: perimeter?.geometry,
    });
  }
  const subject = [
    ...own.map(shapeOf),
    ...watched,
    ...fires.map(({ item, outline }) => outline ?? pointOf(item.wildfire)),
  ];
  const sheet = new Sheet(subject.length > 0 ? subject : shapes.map(shapeOf));
  const counties = countiesOn(sheet, shapes, own);

  const grounds = fires
    .toReversed()
    .flatMap(({ item, outline, perimeter }) => [
      outline
        ? `<path d="${sheet.pathOf(outline)}" fill-rule="evenodd" stroke-width="0.6" ` +
          (isOver(item)
            ? `fill="#d0d0d0" stroke="${COLOURS.over}"/>`
            : `fill="${COLOURS.ground}" stroke="${COLOURS.fire}"/>`)
        : '',
      perimeter ? `<path d="${sheet.pathOf(perimeter)}" fill="none" stroke="#000" stroke-width="0.9"/>` : '',
    ]);
  const pins = fires.map(({ item, number }) => {
    const [x, y] = sheet.pointOf([item.wildfire.longitude, item.wildfire.latitude]);
    const [colour, radius] = [isOver(item) ? COLOURS.over : COLOURS.fire, item.group === 'large' ? 3.5 : 2.2];
    const dot = `<circle cx="${x}" cy="${y}" r="${radius}" fill="${isOver(item) ? '#fff' : colour}" stroke="${colour}"/>`;
    if (item.group === 'large') sheet.reserve([x - radius, y - radius, x + radius, y + radius]);
    return { item, number, dot, colour, at: [x, y] as Point };
  });
  const scale = sheet.scaleBar(units);
  // Labels take the free room in this order.
  const numbered = ({ item, number, colour, at }: (typeof pins)[number]): string =>
    (item.group === 'large' &&
      number <= MOST_NAMED_FIRES &&
      sheet.label(at, `${number} ${nameOf(item)}`, `fill="#7a1605" font-weight="bold"`)) ||
    sheet.label(at, String(number), `fill="${colour}" font-weight="bold"`, { size: 9 });
  const inRange = new Set(items.flatMap((item) => item.places.map(({ feature }) => feature)));
  const firstPins = pins.slice(0, isCrowded ? MOST_NAMED_FIRES : MOST_NUMBERED_FIRES);
  const labels = [
    ...firstPins.filter(({ item }) => item.group === 'large').map(numbered),
    ...places.flatMap(({ name, geometry }) => {
      const [line = []] = inRange.delete(name) ? linesOf(geometry) : [];
      if (line.length === 0) return [];
      const at = line.length === 2 ? middleOf(sheet.boxOf(geometry)) : sheet.pointOf(line[line.length >> 1]);
      return sheet.label(at, name, `fill="${COLOURS.place}"`, { size: 9 });
    }),
    ...firstPins.filter(({ item }) => item.group !== 'large').map(numbered),
    ...counties.names(),
  ];
  const svg = [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${sheet.width} ${sheet.height}" role="img" ` +
      `aria-label="${xml(`Map of the fires in ${area.name || 'the United States'}`)}" font-family="Helvetica, Arial, sans-serif" stroke-linejoin="round">`,
    `<rect width="100%" height="100%" fill="#e3eaf0"/>`,
    ...counties.lines,
    ...grounds,
    ...watched.map((geometry) => watchedOn(sheet, geometry)),
    ...pins.map(({ dot }) => dot).reverse(),
    ...labels,
    scale,
    `<rect width="100%" height="100%" fill="none" stroke="#777"/>`,
    '</svg>',
  ]
    .filter(Boolean)
    .join('\n');
  const key = [
    isCrowded ? 'Red: the fires under "Burning". The others are not drawn.' : 'Red: burning.',
    fires.some(({ item }) => isOver(item)) && 'Grey: quiet or out.',
    fires.some(({ outline }) => outline) && 'Shaded: ground that satellites saw burn, which is no perimeter.',
    fires.some(({ perimeter }) => perimeter) && 'Black line: official perimeter.',
    watched.length > 0 && 'Blue: watched places.',
    'North is up.',
  ];
  return { svg, key: key.filter(Boolean).join(' ') };
}
