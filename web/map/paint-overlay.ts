import type { Position } from 'geojson';
import { INK } from '../colours.js';
import {
  MARK_STYLES,
  SMALLEST_HEAT_PX,
  dotPx,
  inDrawingOrder,
  partsOf,
  type CloseUp,
  type MarkStyle,
} from './overlay.js';
import type { Point } from './sheet.js';

/** Draws a close view's heat and marks on the canvas, in CSS pixels. */
export function paintOverlay(
  context: CanvasRenderingContext2D,
  { heat, marks }: CloseUp,
  toScreen: (position: Position) => Point,
  pixelsPerKm: number,
): void {
  function disc(position: Position, radiusPx: number): void {
    context.beginPath();
    context.arc(...toScreen(position), radiusPx, 0, 2 * Math.PI);
    context.fill();
  }
  function pathOf(lines: readonly Position[][], path = new Path2D()): Path2D {
    for (const line of lines)
      line.forEach((position, index) => path[index ? 'lineTo' : 'moveTo'](...toScreen(position)));
    return path;
  }

  context.save();
  for (const { role, geometry } of inDrawingOrder(marks)) {
    const { colour, wash }: MarkStyle = MARK_STYLES[role];
    if (!wash) continue;
    Object.assign(context, { fillStyle: colour, globalAlpha: wash });
    context.fill(pathOf(partsOf(geometry).rings), 'evenodd');
  }
  for (const { position, radiusKm, colour, opacity } of heat) {
    Object.assign(context, { fillStyle: colour, globalAlpha: opacity });
    disc(position, Math.max(SMALLEST_HEAT_PX, radiusKm * pixelsPerKm));
  }
  Object.assign(context, { lineJoin: 'round', lineCap: 'round' });
  for (const mark of inDrawingOrder(marks)) {
    const style: MarkStyle = MARK_STYLES[mark.role];
    const { colour } = style;
    const { points, lines, rings } = partsOf(mark.geometry);
    const path = pathOf(rings);
    Object.assign(context, {
      fillStyle: colour,
      strokeStyle: colour,
      lineWidth: style.widthPx,
      globalAlpha: style.fill,
    });
    context.fill(path, 'evenodd');
    context.globalAlpha = 1;
    context.setLineDash(style.isDashed ? [5, 5] : []);
    context.stroke(pathOf(lines, path));
    context.setLineDash([]);
    Object.assign(context, { strokeStyle: INK.sea, lineWidth: 1.5 });
    for (const point of points) {
      disc(point, dotPx(style));
      context.stroke();
    }
  }
  context.restore();
}
