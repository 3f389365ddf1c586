import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Weather } from '../api.js';
import { useModule } from '../hooks.js';
import { MapCanvas, type MapProps } from '../map/canvas.js';
import type { CloseUp } from '../map/overlay.js';
import { cameraAround, type Screen } from '../map/scene.js';
import { useSession } from '../session.js';
import { Pins } from './pins.js';
import { Wind } from './weather.js';

let canDraw: boolean | undefined;

function hasWebGl(): boolean {
  if (canDraw === undefined) {
    const context = document.createElement('canvas').getContext('webgl2');
    context?.getExtension('WEBGL_lose_context')?.loseContext();
    canDraw = context !== null;
  }
  return canDraw;
}

const loadTiledMap = (): Promise<typeof import('./tiled-map.js')> => import('./tiled-map.js');

/** The viewer's choice lasts from one view to the next. */
let lastChosen = 0;

/** The map of a fire or a place: the drawing at once, and a basemap over it if the browser and the network allow. */
export function CloseMap({
  close,
  weather,
  ...drawing
}: MapProps & { close: CloseUp; weather?: Weather | null }): VNode {
  const { basemaps } = useSession().settings;
  const [chosen, setChosen] = useState(lastChosen);
  const [outcome, setOutcome] = useState<'shown' | 'failed'>();
  const isOffered = basemaps.length > 0 && hasWebGl();
  const { data: module, error } = useModule(isOffered ? loadTiledMap : undefined);
  useEffect(() => void (lastChosen = chosen), [chosen]);

  function choose(index: number): void {
    setChosen(index);
    if (outcome === 'failed') setOutcome(undefined);
  }
  const pins = (screen: Screen): VNode => <Pins pins={close.pins} screen={screen} />;
  return (
    <div class="close-map">
      {outcome !== 'shown' && <MapCanvas {...drawing}>{pins}</MapCanvas>}
      {module && outcome !== 'failed' && (
        <module.TiledMap
          close={close}
          basemap={basemaps[chosen]}
          label={drawing.label}
          isShown={outcome === 'shown'}
          onLoaded={(hasTiles) => setOutcome(hasTiles ? 'shown' : 'failed')}
          onView={(corners) => drawing.onCamera(cameraAround(drawing.scene, corners))}
        >
          {pins}
        </module.TiledMap>
      )}
      <div class="over-map">
        {isOffered && basemaps.length > 1 && (
          <div class="choices" role="group" aria-label="Basemap">
            {basemaps.map(({ name }, index) => (
              <button aria-pressed={index === chosen && outcome !== 'failed'} onClick={() => choose(index)}>
                {name}
              </button>
            ))}
          </div>
        )}
        {(error || outcome === 'failed') && <p class="card">The basemap could not be loaded.</p>}
        {weather && <Wind weather={weather} />}
      </div>
    </div>
  );
}
