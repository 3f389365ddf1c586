// The only module that loads MapLibre. It is fetched when a close view first has a basemap to show.
import type { Position } from 'geojson';
import {
  AttributionControl,
  LngLatBounds,
  MapLibreMap,
  ScaleControl,
  setWorkerUrl,
  type GeoJSONSource,
} from 'maplibre-gl';
import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { wrapLongitude } from '../../lib/domain/geo/distance.js';
import type { Basemap } from '../api.js';
import { useSize } from '../hooks.js';
import { ZoomButtons, pageScrolls } from '../map/canvas.js';
import type { CloseUp } from '../map/overlay.js';
import type { Screen } from '../map/scene.js';
import type { View } from '../route.js';
import { useSession } from '../session.js';
import { CLICKABLE_LAYER, SOURCES, heatData, markData, styleOf, withLayers } from './layers.js';

/** File names, from `scripts/build-page.js`. */
declare const MAPLIBRE_WORKER: string, MAPLIBRE_STYLES: string;

setWorkerUrl(new URL(MAPLIBRE_WORKER, import.meta.url).href);
// Before the page's own sheet, which overrides it.
await new Promise((onload, onerror) => {
  const href = new URL(MAPLIBRE_STYLES, import.meta.url).href;
  document.head.prepend(
    Object.assign(document.createElement('link'), { rel: 'stylesheet', href, onload, onerror }),
  );
});

export interface TiledMapProps {
  close: CloseUp;
  basemap: Basemap;
  label: string;
  /** Until it has tiles, it waits unseen behind the drawing. */
  isShown: boolean;
  onLoaded: (hasTiles: boolean) => void;
  /** Told two opposite corners of each view. */
  onView: (corners: Position[]) => void;
  children: (screen: Screen) => ComponentChildren;
}

/** On the same side of 180° as `middle`. */
const beside = (middle: number, [longitude, latitude]: Position): [number, number] => [
  middle + wrapLongitude(longitude - middle),
  latitude,
];

const boundsOf = (frame: readonly Position[]): LngLatBounds =>
  frame.reduce((bounds, position) => bounds.extend(beside(frame[0][0], position)), new LngLatBounds());

const FIT = { padding: 36, maxZoom: 12, animate: false };

export function TiledMap(props: TiledMapProps): VNode {
  const { close, basemap, label, isShown, children } = props;
  const { open, isEmbedded } = useSession();
  const holder = useRef<HTMLDivElement>(null);
  const size = useSize(holder);
  const latest = useRef({ ...props, open });
  latest.current = { ...props, open };
  const [map, setMap] = useState<MapLibreMap>();
  const [styles, setStyles] = useState(0);
  const [, setMoves] = useState(0);
  const [wasMoved, setMoved] = useState(false);

  useEffect(() => {
    let made: MapLibreMap;
    try {
      made = new MapLibreMap({
        container: holder.current as HTMLElement,
        bounds: boundsOf(close.frame),
        fitBoundsOptions: FIT,
        minZoom: 3,
        maxZoom: 16,
        // North stays up, which the wind's arrow relies on.
        dragRotate: false,
        touchPitch: false,
        maxPitch: 0,
        cooperativeGestures: isEmbedded || pageScrolls(),
        attributionControl: false,
        locale: { 'Map.Title': `${label}. Arrow keys move the map, and plus and minus zoom.` },
      });
    } catch {
      // The browser has WebGL, but would not start it.
      return latest.current.onLoaded(false);
    }
    made.keyboard.disableRotation();
    made.touchZoomRotate.disableRotation();
    made
      .addControl(new AttributionControl({ compact: false }))
      .addControl(new ScaleControl({ unit: 'imperial' }));
    made.on('style.load', () => setStyles((count) => count + 1));
    made.on('webglcontextlost', () => latest.current.onLoaded(false));
    made.on('move', ({ originalEvent }) => {
      setMoves((count) => count + 1);
      if (originalEvent) setMoved(true);
    });
    made.on('click', CLICKABLE_LAYER, ({ features = [] }) => {
      const view = features.find(({ properties }) => properties.kind)?.properties as View | undefined;
      if (view) latest.current.open({ kind: view.kind, id: view.id } as View);
    });
    setMap(made);
    return () => made.remove();
  }, []);

  useEffect(() => {
    if (!map) return;
    let [hasStyle, hasTile, hasFailed] = [false, false, false];
    const settle = (): void => latest.current.onLoaded(hasStyle && (hasTile || !hasFailed));
    const listeners = [
      map.on('style.load', () => (hasStyle = true)),
      map.on(
        'sourcedata',
        ({ tile, sourceId }) => (hasTile ||= Boolean(tile) && !Object.values(SOURCES).includes(sourceId)),
      ),
      map.on('error', () => {
        hasFailed = true;
        if (!hasStyle || map.areTilesLoaded()) settle();
      }),
      map.on('idle', () => hasStyle && settle()),
      // While growth plays, the map is never idle.
      map.on('render', () => hasTile && settle()),
    ];
    map.setStyle(styleOf(basemap), { diff: false, transformStyle: (_, style) => withLayers(style) });
    return () => listeners.forEach((listener) => listener.unsubscribe());
  }, [map, basemap]);

  useEffect(
    () => void map?.getSource<GeoJSONSource>(SOURCES.heat)?.setData(heatData(close.heat)),
    [styles, close.heat],
  );
  useEffect(
    () => void map?.getSource<GeoJSONSource>(SOURCES.marks)?.setData(markData(close.marks)),
    [styles, close.marks],
  );
  useEffect(() => {
    if (!wasMoved && Math.min(size.width, size.height) > 3 * FIT.padding)
      map?.resize().fitBounds(boundsOf(close.frame), FIT);
  }, [map, wasMoved, size, close.frame]);
  useEffect(() => void (map && isShown && props.onView(map.getBounds().toArray())));

  const screen = map && {
    width: size.width * size.unit,
    height: size.height * size.unit,
    cornerPx: 0,
    pointOf(position: Position): [number, number] {
      const { x, y } = map.project(beside(map.getCenter().lng, position));
      return [x, y];
    },
  };
  function zoomBy(factor: number): void {
    setMoved(true);
    map?.zoomTo(map.getZoom() + Math.log2(factor));
  }
  return (
    <div class={isShown ? 'map tiled' : 'map tiled waiting'}>
      <div class="tiles" ref={holder} />
      {screen && children(screen)}
      {basemap.credit && <p class="credit">{basemap.credit}</p>}
      <ZoomButtons zoomBy={zoomBy} reset={wasMoved ? () => setMoved(false) : undefined} />
    </div>
  );
}
