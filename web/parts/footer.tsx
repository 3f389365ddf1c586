import type { VNode } from 'preact';
import type { Source } from '../api.js';
import { age, day } from '../format.js';
import { useApi, useSession } from '../session.js';

/** A polar satellite passes twice a day, and one of the passes may see no fire. */
const SILENT_SECONDS = 24 * 3600;

function SourceAge({ source: { title, status, error, age_seconds } }: { source: Source }): VNode {
  const health = status === 'ok' && (age_seconds ?? Infinity) > SILENT_SECONDS ? 'silent' : status;
  const seen =
    age_seconds === null ? (status === 'waiting' ? 'waiting' : 'no detection yet') : age(age_seconds);
  return (
    <li class={health} title={error ?? undefined}>
      {title.replace(', from NASA FIRMS', '')} <b>{status === 'failing' ? `failing, ${seen}` : seen}</b>
    </li>
  );
}

export function Footer(): VNode {
  const { status } = useSession();
  const { data: sources } = useApi<Source[]>('v1/sources');
  return (
    <footer>
      <ul class="sources" aria-label="Age of each source's newest detection">
        {sources?.length !== 0 && <li>Newest detection</li>}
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
