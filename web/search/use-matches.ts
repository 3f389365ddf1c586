import { useEffect, useMemo, useState } from 'preact/hooks';
import { LOADING, allOf, known, type Answer } from '../answer.js';
import { withQuery, type WildfireFacts, type Wildfires } from '../api.js';
import { useJson } from '../hooks.js';
import { useSession } from '../session.js';
import type { Zip } from '../towns.js';
import type { Match } from './entries.js';
import { searcher } from './matches.js';
import { fireQueriesOf, type FireQuery } from './query.js';

const PAUSE_MS = 150;
const NAMED = { kind: 'wildfire,prescribed,complex', sort: 'size', geometry: 'point', limit: 20 };

/** Asks the service for fires of that name, once the typing pauses. */
function useNamed(query: FireQuery | undefined): Answer<WildfireFacts[]> {
  const wanted = query && withQuery('v1/wildfires', { ...query, ...NAMED });
  const [url, setUrl] = useState<string>();
  useEffect(() => {
    const timer = setTimeout(() => setUrl(wanted), PAUSE_MS);
    return () => clearTimeout(timer);
  }, [wanted]);
  const answer = useJson<Wildfires>(url, useSession().revision, { isFixed: true });
  return useMemo(() => {
    if (wanted === undefined) return known([]);
    if (url !== wanted) return LOADING;
    return answer.state === 'known'
      ? known(answer.data.features.map(({ properties }) => properties))
      : answer;
  }, [wanted, url, answer]);
}

/** The matches so far, and whether they are all. Nothing is loaded until the search `isUsed`. */
export function useMatches(typed: string, isUsed: boolean): { matches: Match[]; searched: Answer<unknown> } {
  const { places, towns, townList, revision } = useSession();
  const zips = useJson<Zip[]>(isUsed ? 'assets/zips.json' : undefined, revision, { isFixed: true });
  const [whole, inState] = fireQueriesOf(typed);
  const named = [useNamed(whole), useNamed(inState)];
  const search = useMemo(
    () => (isUsed ? searcher(places, towns, zips.data ?? []) : undefined),
    [isUsed, places, towns, zips.data],
  );
  const matches = useMemo(
    () =>
      search?.(
        typed,
        named.flatMap(({ data = [] }) => data),
      ) ?? [],
    [search, typed, ...named],
  );
  return { matches, searched: allOf<unknown[]>(townList, zips, ...named) };
}
