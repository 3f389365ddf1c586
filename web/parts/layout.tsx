import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useMemo, useRef } from 'preact/hooks';
import { allOf, doubtOf, type Answer } from '../answer.js';
import { dotted } from '../format.js';
import { MapCanvas, type MapProps } from '../map/canvas.js';
import { Legend } from '../map/legend.js';
import { pictureOf } from '../map/picture.js';
import { sceneOf, type Camera, type Subject } from '../map/scene.js';
import type { Place } from '../places.js';
import { useSession } from '../session.js';
import { Doubt } from './answered.js';
import { Downloads, type Download } from './downloads.js';
import { EmbedCode } from './embed.js';

export type Figure = [value: string, label: string];

export interface LayoutProps {
  title: string;
  subtitle: string;
  /** The places that hold this one, largest first. Absent at the top. */
  within?: (Place | undefined)[];
  subject: Subject;
  /** What the map and the figures show. Until all are known, the map says why it may be bare. */
  answers?: Answer<unknown>[];
  /** The start of the picture's file name. Without it, there is nothing to download. */
  fileName?: string;
  files?: Download[];
  figures?: Figure[];
  /** In place of the drawn map. */
  map?: (props: MapProps) => VNode;
  /** Between the map and its legend. */
  controls?: ComponentChildren;
  children: ComponentChildren;
}

const EMBEDDABLE = ['states', 'counties', 'wildfires'];

const ON_MAP = 'what is on this map';

let isFirstView = true;

/** A headline and a map, and a column of detail beside them. */
export function Layout({
  title,
  subtitle,
  within,
  subject,
  answers = [],
  fileName,
  files = [],
  figures = [],
  map = (props) => <MapCanvas {...props} />,
  controls,
  children,
}: LayoutProps): VNode {
  const { places, towns, status, route, isEmbedded, linkTo } = useSession();
  const { place, close, totals, fires, ranked } = subject;
  // An embed has no list for the fires' numbers to refer to.
  const scene = useMemo(
    () => sceneOf(places, isEmbedded ? { ...subject, ranked: [] } : subject, towns),
    [places, towns, place, close, totals, fires, ranked?.join()],
  );
  const camera = useRef<Camera | undefined>(undefined);
  const heading = useRef<HTMLHeadingElement>(null);
  const mark = status.simulated ? 'Simulated: ' : '';

  useEffect(() => void (document.title = `${mark}${title} · Emberline`), [mark, title]);
  // A link within the page must tell a screen reader where it led, as loading a page would.
  useEffect(() => {
    if (!isFirstView) {
      heading.current?.focus({ preventScroll: true });
      scrollTo(0, 0);
    }
    isFirstView = false;
  }, []);

  const answer = allOf(...answers);
  const doubt = doubtOf(answer, ON_MAP);
  const picture: Download = {
    isDisabled: answer.state === 'loading' || answer.state === 'failed',
    label: 'This map',
    format: 'PNG',
    name: `${fileName}.png`,
    from: async () =>
      camera.current
        ? pictureOf(scene, camera.current, {
            title: mark + title,
            subtitle: dotted(subtitle, doubt),
            notice: status.simulated ? 'Simulated data: every fire is made up.' : status.notice,
          })
        : null,
  };
  return (
    <main aria-busy={answer.state === 'loading'}>
      <div class={scene.sheet.hasOneScale ? 'stage' : 'stage national'}>
        <div class="headline">
          <div>
            {within && !isEmbedded && (
              <nav aria-label="Wider views">
                <a href={linkTo({ kind: 'nation' })}>United States</a>
                {within.map((wider) => wider && <a href={linkTo(wider)}>{wider.name}</a>)}
              </nav>
            )}
            <h1 ref={heading} tabIndex={-1}>
              {title}
            </h1>
            <p>{subtitle}</p>
          </div>
          <dl class="figures">
            {figures.map(([value, label]) => (
              <div>
                <dt>{label}</dt>
                <dd>{value}</dd>
              </div>
            ))}
          </dl>
        </div>
        <div class="map-doubt" role="status">
          <Doubt answer={answer} what={ON_MAP} />
        </div>
        {map({ scene, label: `Map: ${title}`, onCamera: (latest) => (camera.current = latest) })}
        {controls}
        {fileName && (
          <div class="under-map">
            <Legend scene={scene} />
            {!isEmbedded && <Downloads files={[...files, picture]} />}
          </div>
        )}
      </div>
      {!isEmbedded && (
        <div class="panel">
          {children}
          {fileName && EMBEDDABLE.includes(route.view.kind) && (
            <Section
              title="On your own site"
              note="A compact view of this map, which keeps itself up to date"
            >
              <EmbedCode title={title} />
            </Section>
          )}
        </div>
      )}
    </main>
  );
}

/** Names and values. One without a value is left out. */
export function Facts({ facts }: { facts: [name: ComponentChildren, value: ComponentChildren][] }): VNode {
  return (
    <dl class="facts">
      {facts.map(
        ([name, value]) =>
          value && (
            <div>
              <dt>{name}</dt>
              <dd>{value}</dd>
            </div>
          ),
      )}
    </dl>
  );
}

/** In place of a view that cannot be drawn without `answer`. */
export function Splash({ answer, what }: { answer: Answer<unknown>; what: string }): VNode {
  return (
    <main class="splash" aria-busy={answer.state === 'loading'}>
      <div role="status">
        <Doubt answer={answer} what={what} />
      </div>
    </main>
  );
}

export function Section({
  title,
  note,
  children,
}: {
  title: string;
  note?: string;
  children: ComponentChildren;
}): VNode {
  return (
    <section aria-label={title}>
      <h2>{title}</h2>
      {note && <p class="note">{note}</p>}
      {children}
    </section>
  );
}
