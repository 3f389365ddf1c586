import { FIRE_COLOURS, INK, intensityColour } from '../colours.js';
import { paintLabels } from './labels.js';
import { paintOverlay } from './paint-overlay.js';
import {
  cameraOn,
  dotRadiusPx,
  isInSight,
  cornerPx,
  LOCATOR_MARGIN_PX,
  offScreen,
  onScreen,
  placeOn,
  type Camera,
  type Scene,
  type Spot,
} from './scene.js';
import { ROUGH_KM, type Shape } from './sheet.js';

type Context = CanvasRenderingContext2D;

/** Draws in the sheet's kilometres. */
function onSheet(context: Context, { pixelsPerKm, x, y }: Camera, draw: () => void): void {
  context.save();
  context.transform(pixelsPerKm, 0, 0, pixelsPerKm, x, y);
  context.lineJoin = 'round';
  draw();
  context.restore();
}

function trace(context: Context, camera: Camera, path: Path2D, colour: string, widthPx: number): void {
  context.strokeStyle = colour;
  context.lineWidth = widthPx / camera.pixelsPerKm;
  context.stroke(path);
}

const pathAt = (camera: Camera, shape: Shape): Path2D =>
  camera.pixelsPerKm * ROUGH_KM < 1.5 ? shape.rough : shape.path;

function paintLand(context: Context, camera: Camera, { sheet, totals, breaks, chosen }: Scene): void {
  const [states, counties] = [sheet.states, sheet.counties].map((shapes) =>
    shapes
      .filter(({ box }) => isInSight(camera, box))
      .map((shape) => ({ shape, path: pathAt(camera, shape) })),
  );
  context.fillStyle = INK.land;
  for (const { path } of states) context.fill(path, 'evenodd');
  for (const { shape, path } of counties) {
    const total = totals?.get(shape.place.id);
    if (!total) continue;
    // Around a chosen county, the others are only its setting.
    context.globalAlpha = chosen?.place.kind === 'counties' && shape !== chosen ? 0.3 : 1;
    context.fillStyle = intensityColour(total.fire_intensity, breaks);
    context.fill(path, 'evenodd');
  }
  context.globalAlpha = 1;
  const isClose = sheet.hasOneScale || camera.pixelsPerKm > 0.5;
  for (const { path } of counties)
    trace(context, camera, path, isClose ? INK.closeCountyLine : INK.countyLine, isClose ? 0.8 : 0.5);
  for (const { path } of states) trace(context, camera, path, INK.stateLine, isClose ? 1.1 : 0.6);
  if (chosen)
    trace(context, camera, pathAt(camera, chosen), INK.text, chosen.place.kind === 'states' ? 1 : 1.6);
}

function paintFire(context: Context, camera: Camera, spot: Spot): void {
  const { level } = spot;
  const colour = level === undefined ? INK.muted : FIRE_COLOURS[level];
  const radius = dotRadiusPx(camera, spot);
  context.save();
  if ((level ?? 0) >= 2) Object.assign(context, { shadowColor: INK.glow, shadowBlur: 12 });
  if (radius === 0) {
    onSheet(context, camera, () => {
      trace(context, camera, spot.path, colour, level ? 1.8 : 1.2);
      // The line tells the class. Inside it, a thin wash of the palest colour would look grey.
      Object.assign(context, { shadowBlur: 0, fillStyle: `${level ? FIRE_COLOURS[1] : colour}58` });
      if (level !== undefined) context.fill(spot.path);
    });
  } else {
    context.beginPath();
    context.arc(...onScreen(camera, spot.at), radius, 0, 2 * Math.PI);
    context.fillStyle = colour;
    if (level !== undefined) context.fill();
    Object.assign(context, {
      shadowBlur: 0,
      strokeStyle: level === undefined ? colour : INK.sea,
      lineWidth: 0.8,
    });
    if (radius >= 2 || level === undefined) context.stroke();
  }
  context.restore();
}

function paintLocator(context: Context, camera: Camera, state: Shape, corner: number): void {
  const side = corner - LOCATOR_MARGIN_PX;
  const small = cameraOn(state.box, { width: side, height: side });
  const [left, top] = onScreen(small, offScreen(camera, [0, 0]));
  const [width, height] = [camera.width, camera.height].map(
    (px) => (px * small.pixelsPerKm) / camera.pixelsPerKm,
  );
  context.save();
  context.translate(camera.width - corner, LOCATOR_MARGIN_PX);
  context.beginPath();
  context.roundRect(0, 0, side, side, 6);
  context.clip();
  context.fillStyle = `${INK.sea}e0`;
  context.fill();
  onSheet(context, small, () => {
    context.fillStyle = INK.land;
    context.fill(pathAt(small, state), 'evenodd');
    trace(context, small, pathAt(small, state), INK.muted, 1);
  });
  Object.assign(context, { strokeStyle: INK.accent, lineWidth: 1.5 });
  context.strokeRect(left - 1, top - 1, width + 2, height + 2);
  context.restore();
}

/** Draws the whole map, in CSS pixels. */
export function paint(context: Context, camera: Camera, scene: Scene): void {
  context.fillStyle = INK.sea;
  context.fillRect(0, 0, camera.width, camera.height);
  onSheet(context, camera, () => paintLand(context, camera, scene));
  const spots = scene.spots.filter(({ box }) => isInSight(camera, box));
  if (scene.close)
    paintOverlay(
      context,
      scene.close,
      (position) => onScreen(camera, placeOn(scene, position)),
      camera.pixelsPerKm,
    );
  else for (const spot of spots.toReversed()) paintFire(context, camera, spot);
  paintLabels(context, camera, scene);
  const corner = cornerPx(scene, camera);
  if (scene.locator && corner > 0) paintLocator(context, camera, scene.locator, corner);
}

/** Marks what the pointer is on. */
export function paintHighlight(context: Context, camera: Camera, target: Spot | Shape): void {
  const radius = 'fire' in target ? dotRadiusPx(camera, target) : 0;
  if (!('fire' in target) || radius === 0)
    return onSheet(context, camera, () => trace(context, camera, target.path, INK.text, 1.5));
  context.beginPath();
  context.arc(...onScreen(camera, target.at), radius + 3, 0, 2 * Math.PI);
  Object.assign(context, { strokeStyle: INK.text, lineWidth: 1.5 });
  context.stroke();
}

/** Empties a canvas, and readies it for drawing in CSS pixels. */
export function blank(
  canvas: HTMLCanvasElement,
  width: number,
  height: number,
  density = devicePixelRatio,
): Context {
  canvas.width = Math.round(width * density);
  canvas.height = Math.round(height * density);
  const context = canvas.getContext('2d');
  if (!context) throw new Error('This browser cannot draw the map.');
  context.scale(density, density);
  context.textRendering = 'geometricPrecision';
  return context;
}
