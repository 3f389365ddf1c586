import { select } from 'd3-selection';
import { zoom, zoomIdentity, type D3ZoomEvent } from 'd3-zoom';
import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { count, megawatts, openChance, percent, standing } from '../format.js';
import { useSize } from '../hooks.js';
import { titleOf } from '../places.js';
import { viewOf } from '../route.js';
import { useSession } from '../session.js';
import { blank, paint, paintHighlight } from './paint.js';
import {
  cameraOn,
  cornerPx,
  onScreen,
  pick,
  placeOn,
  type Camera,
  type Scene,
  type Screen,
  type Spot,
} from './scene.js';
import type { Point, Shape } from './sheet.js';

const STEP_PX = 80;
const CLOSEST_PIXELS_PER_KM = 120;
const PANS: Record<string, Point | undefined> = {
  ArrowLeft: [1, 0],
  ArrowRight: [-1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};
const ZOOMS: Record<string, number | undefined> = { '+': 2, '=': 2, '-': 0.5 };

export const pageScrolls = (): boolean => document.documentElement.scrollHeight > innerHeight + 1;

/** Where the page scrolls, or the one around its frame, one finger and the plain wheel are left to it. */
function isForMap(event: MouseEvent | TouchEvent): boolean {
  const isAlone = !pageScrolls() && window === top;
  if ('touches' in event) return isAlone || event.touches.length > 1;
  return event.type === 'wheel' ? isAlone || event.ctrlKey : event.button === 0;
}

function describe(target: Spot | Shape, { totals, chosen }: Scene): string[] {
  if ('fire' in target) {
    const fire = target.fire.properties;
    const chance = openChance(fire);
    return [titleOf(fire), standing(fire), chance === null ? '' : `${percent(chance)} chance of 1,000 acres`];
  }
  const total = totals?.get(target.place.id);
  // A state's view asks for its own counties alone.
  const wasAsked = totals && (chosen?.place.kind !== 'states' || chosen.place.id === target.place.state);
  if (!total) return [target.place.title, wasAsked ? 'No detection is stored' : ''];
  return [
    target.place.title,
    `${megawatts(total.fire_intensity)} from ${count(total.detections, 'detection')}`,
  ];
}

export function ZoomButtons({
  zoomBy,
  reset,
}: {
  zoomBy: (factor: number) => void;
  reset?: () => void;
}): VNode {
  return (
    <div class="zoom">
      <button aria-label="Zoom in" onClick={() => zoomBy(2)}>
        +
      </button>
      <button aria-label="Zoom out" onClick={() => zoomBy(0.5)}>
        −
      </button>
      {reset && <button onClick={reset}>Reset</button>}
    </div>
  );
}

export interface MapProps {
  scene: Scene;
  label: string;
  /** Told each camera, for a picture of what is in view. */
  onCamera: (camera: Camera) => void;
  /** What lies over the map and moves with it. */
  children?: (screen: Screen) => ComponentChildren;
}

/** The map itself: it pans, zooms, and opens what is clicked. */
export function MapCanvas({ scene, label, onCamera, children }: MapProps): VNode {
  const { open: openView } = useSession();
  const holder = useRef<HTMLDivElement>(null);
  const base = useRef<HTMLCanvasElement>(null);
  const overlay = useRef<HTMLCanvasElement>(null);
  const size = useSize(holder);
  const [transform, setTransform] = useState(zoomIdentity);
  const [pointer, setPointer] = useState<Point>();
  const { width, height, unit } = size;
  const camera = useMemo(
    () => cameraOn(scene.frame, size, { k: transform.k, x: transform.x / unit, y: transform.y / unit }),
    [scene, size, transform],
  );
  const cleared = (canvas: HTMLCanvasElement): CanvasRenderingContext2D =>
    blank(canvas, width, height, devicePixelRatio * unit);

  const behaviour = useMemo(
    () =>
      zoom<HTMLCanvasElement, unknown>()
        .filter(isForMap)
        .duration(0)
        .clickDistance(4)
        .on('zoom', (event: D3ZoomEvent<HTMLCanvasElement, unknown>) => {
          setTransform(event.transform);
          setPointer(undefined);
        }),
    [],
  );
  const surface = (): ReturnType<typeof select<HTMLCanvasElement, unknown>> =>
    select(base.current as HTMLCanvasElement);
  useLayoutEffect(() => void surface().call(behaviour).on('dblclick.zoom', null), [behaviour]);

  useEffect(() => {
    if (width === 0) return;
    const [opening, widest] = [scene.frame, scene.sheet.box].map((box) => cameraOn(box, size).pixelsPerKm);
    behaviour.scaleExtent([Math.min(1, widest / opening), Math.max(1, CLOSEST_PIXELS_PER_KM / opening)]);
    onCamera(camera);
    const frame = requestAnimationFrame(() => base.current && paint(cleared(base.current), camera, scene));
    return () => cancelAnimationFrame(frame);
  }, [scene, camera]);

  const targetAt = (point: Point): Spot | Shape | undefined => {
    const context = overlay.current?.getContext('2d');
    return context ? pick(context, scene, camera, [point[0] / unit, point[1] / unit]) : undefined;
  };
  const target = pointer && targetAt(pointer);
  useEffect(() => {
    const context = overlay.current && cleared(overlay.current);
    if (context && target) paintHighlight(context, camera, target);
  }, [target, camera]);

  function open(point: Point): void {
    const found = targetAt(point);
    if (found) openView('fire' in found ? viewOf(found.fire.id) : found.place);
  }
  const zoomBy = (factor: number): void => behaviour.scaleBy(surface(), factor);
  const reset = (): void => behaviour.transform(surface(), zoomIdentity);

  const middle: Point = [(width * unit) / 2, (height * unit) / 2];
  function onKeyDown(event: KeyboardEvent): void {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const [pan, factor] = [PANS[event.key], ZOOMS[event.key]];
    if (pan)
      behaviour.translateBy(surface(), (pan[0] * STEP_PX) / transform.k, (pan[1] * STEP_PX) / transform.k);
    else if (factor) zoomBy(factor);
    else if (event.key === '0') reset();
    else if (event.key === 'Enter') open(middle);
    else return;
    // For the keyboard, the middle of the map is the pointer.
    setPointer(middle);
    event.preventDefault();
  }

  const screen: Screen = {
    width: width * unit,
    height: height * unit,
    cornerPx: cornerPx(scene, camera) * unit,
    pointOf: (position) => onScreen(camera, placeOn(scene, position)).map((px) => px * unit) as Point,
  };
  const [title, ...lines] = target ? describe(target, scene) : [];
  return (
    <div class="map" ref={holder}>
      <canvas
        ref={base}
        class={target ? 'pointing' : undefined}
        tabIndex={0}
        role="application"
        aria-label={`${label}. Arrow keys move the map, plus and minus zoom, and Enter opens what is in the middle.`}
        onKeyDown={onKeyDown}
        onClick={(event) => open([event.offsetX, event.offsetY])}
        onPointerMove={(event) =>
          setPointer(
            event.pointerType === 'touch' || event.buttons ? undefined : [event.offsetX, event.offsetY],
          )
        }
        onPointerLeave={() => setPointer(undefined)}
        onBlur={() => setPointer(undefined)}
      />
      <canvas ref={overlay} class="overlay" aria-hidden="true" />
      {width > 0 && children?.(screen)}
      <div aria-live="polite">
        {pointer && title && (
          <div
            class={`tooltip ${pointer[0] > middle[0] ? 'leftward' : ''} ${pointer[1] > middle[1] ? 'upward' : ''}`}
            style={{ left: `${pointer[0]}px`, top: `${pointer[1]}px` }}
          >
            <strong>{title}</strong>
            {lines.map((line) => (
              <div>{line}</div>
            ))}
          </div>
        )}
      </div>
      <ZoomButtons zoomBy={zoomBy} reset={transform === zoomIdentity ? undefined : reset} />
    </div>
  );
}
