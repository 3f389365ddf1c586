import type { VNode } from 'preact';
import type { Source } from '../api.js';
import { age, count, day, time } from '../format.js';
import { useApi, useSession } from '../session.js';

/** A polar satellite passes twice a day, and one of the passes may see no fire. */
const SILENT_SECONDS = 24 * 3600;

function SourceAge({
  source: { title, kind, status, error, age_seconds, missing },
}: {
  source: Source;
}): VNode {
  const isSilent = kind === 'detections' && (age_seconds ?? Infinity) > SILENT_SECONDS;
  const health = status === 'ok' && (isSilent || missing.length > 0) ? 'silent' : status;
  const without =
    status === 'waiting'
      ? 'waiting'
      : kind === 'detections'
        ? 'no detection yet'
        : status === 'ok' && 'answering';
  const words = [
    status === 'failing' && 'failing',
    age_seconds === null ? without : age(age_seconds),
    missing.length > 0 && count(missing.length, 'gap'),
  ];
  const gaps = missing.map(({ part, from, to }) => `${part} is missing from ${time(from)} to ${time(to)}.`);
  return (
    <li class={health} title={[error ?? [], gaps].flat().join('\n') || undefined}>
      {title.replace(', from NASA FIRMS', '')} <b>{words.filter(Boolean).join(', ')}</b>
    </li>
  );
}

export function EmbedFooter(): VNode {
  const { status, route, linkTo } = useSession();
  return (
    <footer>
      <p>
        <span>{status.notice} Map: US Census Bureau and GeoNames.</span>{' '}
        <a href={linkTo(route.view)}>Open in Emberline</a>
      </p>
    </footer>
  );
}

export function Footer(): VNode {
  const { status } = useSession();
  const { data: sources } = useApi<Source[]>('v1/sources');
  return (
    <footer>
      <ul class="sources" aria-label="Age of each source's newest data">
        {sources?.length !== 0 && <li>Newest data</li>}
        {sources?.map((source) => (
          <SourceAge key={source.name} source={source} />
        ))}
        {sources?.length === 0 && (
          <li class="waiting">
            No live feed is polled.{' '}
            <b>
              {status.last_day === null ? 'Nothing is stored.' : `Stored data ends ${day(status.last_day)}.`}
            </b>
          </li>
        )}
      </ul>
      <p>
        <span>{status.notice} Map: US Census Bureau and GeoNames.</span> <a href="docs">API</a>{' '}
        <a href="assets/licenses.txt">Licences</a>
      </p>
    </footer>
  );
}
