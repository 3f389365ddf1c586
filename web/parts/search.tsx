import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { hashOf } from '../route.js';
import { idOfPosition } from '../search/coordinates.js';
import { keyOf, type Match } from '../search/entries.js';
import { useMatches } from '../search/use-matches.js';
import { useSession } from '../session.js';
import { Doubt } from './answered.js';

const LABEL = 'Find a town, ZIP code, county or fire';

export function Search(): VNode {
  const { route } = useSession();
  const input = useRef<HTMLInputElement>(null);
  const [typed, setTyped] = useState('');
  // Not an index, so that a match which arrives late does not move the choice.
  const [picked, setPicked] = useState<string>();
  const [hasFocus, setHasFocus] = useState(false);
  const [isUsed, setUsed] = useState(false);
  const [locating, setLocating] = useState<string>();
  const [isEntered, setEntered] = useState(false);
  const { matches, searched } = useMatches(typed, isUsed);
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

  // Enter means the best match, which may not have come yet. If it never does, the list stays to say so.
  useEffect(() => {
    if (!isEntered || searched.state === 'loading') return;
    setEntered(false);
    if (searched.state === 'known' && matches.length > 0) choose(matches[active]);
  }, [isEntered, searched.state]);

  function type(text: string): void {
    setEntered(false);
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
    else if (event.key === 'Enter' && searched.state === 'loading' && !picked) setEntered(true);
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
        onBlur={() => {
          setHasFocus(false);
          setEntered(false);
        }}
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
        {!isEmpty && (matches.length === 0 || searched.state !== 'known') && (
          <li role="option" aria-disabled="true">
            <Doubt answer={searched} what="all matches" />
            {searched.state === 'known' && 'No place or stored fire has that name.'}
          </li>
        )}
      </ul>
    </div>
  );
}
