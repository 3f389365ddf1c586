import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { withQuery, type WatchArea } from '../api.js';
import { filterOf, type Place } from '../places.js';
import { usePrivate } from '../private.js';
import { useSession } from '../session.js';
import { Answered } from './answered.js';
import { Section } from './layout.js';

/** Only the names are wanted, so this asks for the features of a spot at sea. */
const AREA_NAMES = withQuery('v1/watch-areas', { bbox: '0,0,0.01,0.01' });

/** Leads to the situation report of a place, or of the nation and each watch area. */
export function Reports({ place }: { place?: Place }): VNode {
  const { settings, status, linkTo } = useSession();
  const [isWanted, setWanted] = useState(false);
  const { answer, gate } = usePrivate<WatchArea[]>(isWanted ? AREA_NAMES : undefined, status.writes);
  return (
    <Section title="Situation report" note="What burns now and what changed in a day, on a page to print">
      <div class="choices">
        <a class="button" href={withQuery('v1/report', { ...filterOf(place), format: 'html' })}>
          Open the report
        </a>
        {!place && settings.has_watch_areas && status.writes !== 'closed' && (
          <button aria-pressed={isWanted} onClick={() => setWanted(!isWanted)}>
            For a watch area
          </button>
        )}
      </div>
      {isWanted &&
        (gate ?? (
          <Answered answer={answer} what="the watch areas" none="The config has no watch area.">
            {(areas) => (
              <div class="choices">
                {areas.map(({ name }) => (
                  <a href={linkTo({ kind: 'reports', id: name })}>{name}</a>
                ))}
              </div>
            )}
          </Answered>
        ))}
    </Section>
  );
}
