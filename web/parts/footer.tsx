import type { VNode } from 'preact';
import { isSilent } from '../../lib/domain/detections/silence.js';
import type { Source } from '../api.js';
import { age, count, day, time } from '../format.js';
import { useSession } from '../session.js';
import { Doubt } from './answered.js';

function SourceAge({ source }: { source: Source }): VNode {
  const { title, kind, status, error, age_seconds, missing } = source;
  const health = status === 'ok' && (isSilent(source) || missing.length > 0) ? 'silent' : status;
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
  const { status, sources: answer } = useSession();
  const sources = answer.data;
  return (
    <footer>
      <Doubt answer={answer} what="the sources' ages" />
      <ul class="sources" aria-label="Age of each source's newest data">
        {sources?.[0] && <li>Newest data</li>}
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
