import type { VNode } from 'preact';
import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { withQuery, type Incidents } from '../api.js';
import { useJson } from '../hooks.js';
import { hashOf } from '../route.js';
import { idOfPosition } from '../search/coordinates.js';
import type { Match } from '../search/entries.js';
import { searcher } from '../search/matches.js';
import { useSession } from '../session.js';
import type { Zip } from '../towns.js';

const LABEL = 'Find a town, ZIP code, county or fire';
const PAUSE_MS = 150;
const NO_ZIPS: Zip[] = [];

/** Asks the service for incidents of that name, once the typing pauses. */
function useIncidents(typed: string): { incidents?: Incidents; isLoading: boolean } {
  const wanted = typed
    .split(',')[0]
    .replace(/\s+(f|fi|fir|fire)\s*$/i, '')
    .trim()
    .slice(0, 100);
  const [name, setName] = useState('');
  useEffect(() => {
    const timer = setTimeout(() => setName(wanted), PAUSE_MS);
    return () => clearTimeout(timer);
  }, [wanted]);
  const query = { name, sort: 'size', limit: 20 };
  const { data, isLoading } = useJson<Incidents>(
    /\p{L}{2}/u.test(name) ? withQuery('v1/incidents', query) : undefined,
    0,
  );
  return { incidents: data, isLoading: name !== wanted || isLoading };
}

export function Search(): VNode {
  const { places, towns, route } = useSession();
  const input = useRef<HTMLInputElement>(null);
  const [typed, setTyped] = useState('');
  // Not an index, so that a match which arrives late does not move the choice.
  const [picked, setPicked] = useState<string>();
  const [hasFocus, setHasFocus] = useState(false);
  const [isUsed, setUsed] = useState(false);
  const [locating, setLocating] = useState<string>();
  const zips = useJson<Zip[]>(isUsed ? 'assets/zips.json' : undefined, 0);
  const { incidents, isLoading } = useIncidents(typed);
  const search = useMemo(
    () => (isUsed ? searcher(places, towns, zips.data ?? NO_ZIPS) : undefined),
    [isUsed, places, towns, zips.data],
  );
  const matches = useMemo(
    () =>
      search?.(
        typed,
        incidents?.features.map(({ properties }) => properties),
      ) ?? [],
    [search, typed, incidents],
  );
  const keyOf = ({ title, view }: Match): string => `${title} ${view.id}`;
  const active = Math.max(
    0,
    matches.findIndex((match) => keyOf(match) === picked),
  );
  const isEmpty = typed.trim() === '';
  // Browsers tell their position only to a page on HTTPS or on their own machine.
  const offersLocation = isEmpty && isSecureContext;
  const isOpen = hasFocus && (!isEmpty || offersLocation);

  useEffect(() => {
    function onSlash(event: KeyboardEvent): void {
      if (event.key !== '/' || event.target instanceof HTMLInputElement) return;
      event.preventDefault();
      input.current?.focus();
    }
    addEventListener('keydown', onSlash);
    return () => removeEventListener('keydown', onSlash);
  }, []);
  useEffect(() => document.getElementById(`match-${active}`)?.scrollIntoView({ block: 'nearest' }), [active]);

  function type(text: string): void {
    setTyped(text);
    setPicked(undefined);
    setLocating(undefined);
  }
  function choose({ view }: Pick<Match, 'view'>): void {
    type('');
    input.current?.blur();
    // A search starts afresh, without the place that distances were told from.
    location.hash = hashOf({ view, period: route.period });
  }
  function locate(): void {
    setLocating('Asking your browser…');
    navigator.geolocation.getCurrentPosition(
      ({ coords }) => choose({ view: { kind: 'near', id: idOfPosition(coords) } }),
      () => setLocating('Your browser gave no location. Type a town instead.'),
      { timeout: 20_000, maximumAge: 300_000 },
    );
  }
  const step = (by: number): void =>
    setPicked(keyOf(matches[(active + matches.length + by) % matches.length]));
  function onKeyDown(event: KeyboardEvent): void {
    if (event.key === 'Escape') type('');
    else if (event.key === 'Enter' && offersLocation) locate();
    else if (matches.length === 0) return;
    else if (event.key === 'Enter') choose(matches[active]);
    else if (event.key === 'ArrowDown') step(1);
    else if (event.key === 'ArrowUp') step(-1);
    else return;
    event.preventDefault();
  }

  return (
    <div class="search" role="search">
      <input
        ref={input}
        type="text"
        role="combobox"
        placeholder={LABEL}
        aria-label={LABEL}
        aria-autocomplete="list"
        aria-controls="matches"
        aria-expanded={isOpen}
        aria-activedescendant={
          isOpen && (offersLocation || matches.length > 0) ? `match-${active}` : undefined
        }
        autocomplete="off"
        spellcheck={false}
        value={typed}
        onInput={(event) => type(event.currentTarget.value)}
        onKeyDown={onKeyDown}
        onFocus={() => {
          setHasFocus(true);
          setUsed(true);
        }}
        onBlur={() => setHasFocus(false)}
      />
      {/* A press on the list must not take the focus, which would close it before the click. */}
      <ul
        id="matches"
        class="popup"
        role="listbox"
        aria-label="Places and fires"
        tabIndex={-1}
        hidden={!isOpen}
        onMouseDown={(event) => event.preventDefault()}
      >
        {offersLocation && (
          <li id="match-0" role="option" aria-selected="true" onClick={locate}>
            {locating ?? 'Use my location'}
          </li>
        )}
        {matches.map((match, index) => (
          <li
            id={`match-${index}`}
            role="option"
            aria-selected={index === active}
            onClick={() => choose(match)}
          >
            {match.title} <small>{match.note}</small>
          </li>
        ))}
        {!isEmpty && matches.length === 0 && (
          <li role="option" aria-disabled="true">
            {isLoading || zips.isLoading ? 'Searching…' : 'No place or fire has that name.'}
          </li>
        )}
      </ul>
    </div>
  );
}
