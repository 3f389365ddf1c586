import { INK } from '../colours.js';
import { pinWidthPx } from './overlay.js';
import {
  dotRadiusPx,
  isInSight,
  cornerPx,
  offScreen,
  onScreen,
  placeOn,
  spanPx,
  type Camera,
  type Scene,
} from './scene.js';
import { isOutlying, type Box, type Point, type Shape } from './sheet.js';

type Context = CanvasRenderingContext2D;

export const SANS = 'Inter, system-ui, sans-serif';

const overlaps = (a: Box, b: Box): boolean => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];
const boxAt = ([x, y]: Point, halfWidth: number, halfHeight: number): Box => [
  x - halfWidth,
  y - halfHeight,
  x + halfWidth,
  y + halfHeight,
];

const BADGE_PX = 9;
const BADGE_ANGLES = [-45, -135, 45, 135, -90, 0, 180, 90].map((degrees) => (degrees * Math.PI) / 180);

/** Numbers the fires of the list, each on a short line to the nearest free spot. */
function paintRanks(context: Context, camera: Camera, scene: Scene, claim: (box: Box) => boolean): void {
  context.font = `600 11px ${SANS}`;
  for (const spot of scene.spots) {
    if (spot.rank === undefined || !isInSight(camera, spot.box)) continue;
    const [x, y] = onScreen(camera, spot.at);
    const edge = dotRadiusPx(camera, spot);
    const nearest = (edge || spanPx(camera, spot.box) / 2) + BADGE_PX + 9;
    const along = (angle: number, distance: number): Point => [
      x + distance * Math.cos(angle),
      y + distance * Math.sin(angle),
    ];
    // A large outline has room for its number inside.
    const free =
      edge === 0 && spanPx(camera, spot.box) > 7 * BADGE_PX
        ? { angle: 0, at: along(0, 0) }
        : [nearest, nearest + 16, nearest + 32]
            .flatMap((distance) => BADGE_ANGLES.map((angle) => ({ angle, at: along(angle, distance) })))
            .find(({ at }) => claim(boxAt(at, BADGE_PX + 1, BADGE_PX + 1)));
    if (!free) continue;
    Object.assign(context, { strokeStyle: INK.text, fillStyle: INK.sea, lineWidth: 1 });
    context.beginPath();
    context.moveTo(...along(free.angle, edge));
    context.lineTo(...free.at);
    context.stroke();
    context.beginPath();
    context.arc(...free.at, BADGE_PX, 0, 2 * Math.PI);
    context.fill();
    context.stroke();
    context.fillStyle = INK.text;
    context.fillText(String(spot.rank), free.at[0], free.at[1] + 0.5);
  }
}

function paintScale(context: Context, { pixelsPerKm, height }: Camera): void {
  const pixelsPerMile = pixelsPerKm * 1.609344;
  const miles = [500, 200, 100, 50, 20, 10, 5, 2, 1].find((length) => length * pixelsPerMile <= 120) ?? 0.5;
  Object.assign(context, {
    font: `400 11px ${SANS}`,
    fillStyle: INK.text,
    textAlign: 'left',
    letterSpacing: '0px',
  });
  context.fillRect(16, height - 14, miles * pixelsPerMile, 2);
  context.fillText(miles === 1 ? '1 mile' : `${miles} miles`, 16, height - 24);
}

const TOWN_GAP_PX = 110;

/** The most populous towns in sight, spaced out so that a city's suburbs do not take every label. */
function paintTowns(context: Context, camera: Camera, { towns }: Scene, claim: (box: Box) => boolean): void {
  const shown: Point[] = [];
  const most = (camera.width * camera.height) / (3 * TOWN_GAP_PX ** 2);
  for (const { name, at } of towns) {
    const [x, y] = onScreen(camera, at);
    if (x < 0 || y < 0 || x > camera.width || y > camera.height) continue;
    if (shown.some((other) => Math.hypot(other[0] - x, other[1] - y) < TOWN_GAP_PX)) continue;
    const half = context.measureText(name).width / 2;
    const middle = [x + half + 6, x - half - 6].find((middle) => claim(boxAt([middle, y], half + 8, 7)));
    if (middle === undefined) continue;
    context.fillRect(x - 1.5, y - 1.5, 3, 3);
    context.strokeText(name, middle, y);
    context.fillText(name, middle, y);
    if (shown.push([x, y]) >= most) return;
  }
}

const FEW_COUNTIES = 16;
const SAMPLE_PX = 28;

/** Close up, a county's middle is often out of sight. These are points of its visible part, the most central first. */
function spotsInSight(context: Context, camera: Camera, { path }: Shape): Point[] {
  const inside: Point[] = [];
  context.save();
  context.resetTransform();
  for (let x = SAMPLE_PX / 2; x < camera.width; x += SAMPLE_PX) {
    for (let y = SAMPLE_PX / 2; y < camera.height; y += SAMPLE_PX) {
      if (context.isPointInPath(path, ...offScreen(camera, [x, y]), 'evenodd')) inside.push([x, y]);
    }
  }
  context.restore();
  const [x, y] = [0, 1].map((axis) => inside.reduce((sum, point) => sum + point[axis], 0) / inside.length);
  const distance = (point: Point): number => Math.hypot(point[0] - x, point[1] - y);
  // A name in a sliver, or near an edge, would seem to be the neighbour's.
  return inside
    .sort((a, b) => distance(a) - distance(b))
    .slice(0, inside.length < 12 ? 0 : inside.length / 2);
}

/** Writes what fits, the most useful first, and never over a fire that matters or another label. */
export function paintLabels(context: Context, camera: Camera, scene: Scene): void {
  const { sheet, spots, totals } = scene;
  const taken = spots.flatMap((spot) => {
    const radius = dotRadiusPx(camera, spot) || spanPx(camera, spot.box) / 2;
    return radius > 3.5 && isInSight(camera, spot.box)
      ? [boxAt(onScreen(camera, spot.at), radius, radius)]
      : [];
  });
  for (const pin of scene.close?.pins ?? []) {
    const [x, y] = onScreen(camera, placeOn(scene, pin.position));
    taken.push([x - 8, y - 24, x + pinWidthPx(pin), y + 8]);
  }
  const corner = cornerPx(scene, camera);
  if (corner > 0) taken.push([camera.width - corner, 0, camera.width, corner]);
  const claim = (box: Box): boolean => {
    const isFree =
      box[0] >= 0 &&
      box[1] >= 0 &&
      box[2] <= camera.width &&
      box[3] <= camera.height &&
      !taken.some((other) => overlaps(box, other));
    if (isFree) taken.push(box);
    return isFree;
  };
  const write = (text: string, [x, y]: Point): boolean => {
    const half = context.measureText(text).width / 2 + 3;
    const shift = [0, 14, -14].find((down) => claim(boxAt([x, y + down], half, 7)));
    if (shift === undefined) return false;
    context.strokeText(text, x, y + shift);
    context.fillText(text, x, y + shift);
    return true;
  };

  context.save();
  Object.assign(context, { textAlign: 'center', textBaseline: 'middle', lineJoin: 'round' });
  paintRanks(context, camera, scene, claim);
  Object.assign(context, {
    strokeStyle: `${INK.sea}80`,
    lineWidth: 2.5,
    fillStyle: INK.muted,
    font: `600 10px ${SANS}`,
  });
  for (const { place, box, labelAt } of sheet.states) {
    const widthPx = (box[2] - box[0]) * camera.pixelsPerKm;
    if (!sheet.hasOneScale && isOutlying(place.state)) {
      const [x, y] = onScreen(camera, [(box[0] + box[2]) / 2, box[3]]);
      if (place.id !== 'VI')
        write(camera.pixelsPerKm > 0.12 ? place.name.toUpperCase() : place.id, [
          x,
          y + (place.id === 'AK' ? -2 : 9),
        ]);
    } else if (widthPx > 34 && camera.pixelsPerKm > 0.1 && place.state !== scene.chosen?.place.state) {
      write(
        sheet.hasOneScale && widthPx > 190 ? place.name.toUpperCase() : place.id,
        onScreen(camera, labelAt),
      );
    }
  }

  Object.assign(context, { fillStyle: `${INK.text}e0`, font: `400 11px ${SANS}` });
  paintTowns(context, camera, scene, claim);

  Object.assign(context, { fillStyle: `${INK.text}b8`, font: `600 9px ${SANS}`, letterSpacing: '0.6px' });
  const home = (scene.locator ?? scene.chosen)?.place.state;
  const mwOf = (geoid: string): number => totals?.get(geoid)?.fire_intensity ?? -1;
  const named = sheet.counties
    .filter(
      ({ box }) =>
        (sheet.hasOneScale || camera.pixelsPerKm > 0.5) &&
        (box[2] - box[0]) * camera.pixelsPerKm > 48 &&
        isInSight(camera, box),
    )
    .filter(({ place }) => scene.chosen?.place.kind !== 'states' || place.state === scene.chosen.place.id)
    .sort((a, b) => mwOf(b.place.id) - mwOf(a.place.id));
  for (const shape of named) {
    if (named.length > FEW_COUNTIES) write(shape.place.name.toUpperCase(), onScreen(camera, shape.labelAt));
    else
      spotsInSight(context, camera, shape).some((at) =>
        write(shape.place.title.replace(`, ${home}`, '').toUpperCase(), at),
      );
  }
  if (sheet.hasOneScale) paintScale(context, camera);
  context.restore();
}
