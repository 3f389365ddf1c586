import { INK } from '../colours.js';
import { SANS } from './labels.js';
import { keysOf } from './legend.js';
import { blank, paint } from './paint.js';
import type { Camera, Scene } from './scene.js';

const WIDTH_PX = 1200;
const HEAD_PX = 92;
const FOOT_PX = 96;
const TALLEST_MAP_PX = 800;

export interface Caption {
  title: string;
  subtitle: string;
  notice: string;
}

/** The map as it is in view, with all that it needs to stand alone: title, dates, legend and credit. */
export function pictureOf(
  scene: Scene,
  view: Camera,
  { title, subtitle, notice }: Caption,
): Promise<Blob | null> {
  const scale = Math.min(WIDTH_PX / view.width, TALLEST_MAP_PX / view.height);
  const height = Math.round(view.height * scale);
  const x = view.x * scale + (WIDTH_PX - view.width * scale) / 2;
  const map = document.createElement('canvas');
  // The picture has no list for the fires' numbers to refer to.
  const spots = scene.spots.map((spot) => ({ ...spot, rank: undefined }));
  paint(
    blank(map, WIDTH_PX, height, 2),
    { width: WIDTH_PX, height, pixelsPerKm: view.pixelsPerKm * scale, x, y: view.y * scale },
    { ...scene, spots, close: scene.close && { ...scene.close, pins: [] } },
  );

  const canvas = document.createElement('canvas');
  const context = blank(canvas, WIDTH_PX, HEAD_PX + height + FOOT_PX, 2);
  const write = (text: string, left: number, top: number, font: string, colour = INK.muted): void => {
    Object.assign(context, { font, fillStyle: colour });
    context.fillText(text, left, top, WIDTH_PX - left - 24);
  };
  context.fillStyle = INK.sea;
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.drawImage(map, 0, HEAD_PX, WIDTH_PX, height);
  write(title, 24, 48, '600 32px "Source Serif", serif', INK.text);
  write(subtitle, 24, 74, `15px ${SANS}`);

  const top = HEAD_PX + height + 24;
  let left = 24;
  for (const key of keysOf(scene)) {
    write(key.title, left, top, `600 12px ${SANS}`, INK.text);
    const titleEnd = left + context.measureText(key.title).width;
    for (const { colour, label, sign } of key.entries) {
      Object.assign(context, { fillStyle: colour, strokeStyle: INK.muted });
      context.beginPath();
      context.roundRect(left, top + 10, 12, 12, key.shape === 'dot' ? 6 : 0);
      if (sign) write(sign, left, top + 20, `600 12px ${SANS}`, colour);
      else if (colour) context.fill();
      else context.stroke();
      write(label, left + 18, top + 20, `12px ${SANS}`);
      left += context.measureText(label).width + 34;
    }
    left = Math.max(left, titleEnd) + 32;
  }
  write(`${notice} Map: Emberline, from the US Census Bureau and GeoNames.`, 24, top + 54, `12px ${SANS}`);
  return new Promise((resolve) => canvas.toBlob(resolve));
}
