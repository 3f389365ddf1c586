import type { VNode } from 'preact';
import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { placeFinder, type Place } from '../places.js';
import { useSession } from '../session.js';

/** Thirty states have a Washington County. */
const MAX_MATCHES = 40;

export function Search(): VNode {
  const { places, linkTo } = useSession();
  const find = useMemo(() => placeFinder(places), [places]);
  const input = useRef<HTMLInputElement>(null);
  const [typed, setTyped] = useState('');
  const [active, setActive] = useState(0);
  const [hasFocus, setHasFocus] = useState(false);
  const matches = useMemo(() => find(typed).slice(0, MAX_MATCHES), [find, typed]);
  const isOpen = hasFocus && typed.trim() !== '';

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
    setActive(0);
  }
  function choose(place: Place): void {
    type('');
    location.hash = linkTo(place);
  }
  function onKeyDown(event: KeyboardEvent): void {
    if (event.key === 'Escape') type('');
    else if (matches.length === 0) return;
    else if (event.key === 'Enter') choose(matches[active]);
    else if (event.key === 'ArrowDown') setActive((active + 1) % matches.length);
    else if (event.key === 'ArrowUp') setActive((active + matches.length - 1) % matches.length);
    else return;
    event.preventDefault();
  }

  return (
    <div class="search" role="search">
      <input
        ref={input}
        type="text"
        role="combobox"
        placeholder="Find a county or state"
        aria-label="Find a county or state"
        aria-autocomplete="list"
        aria-controls="matches"
        aria-expanded={isOpen}
        aria-activedescendant={isOpen && matches.length > 0 ? `match-${active}` : undefined}
        autocomplete="off"
        spellcheck={false}
        value={typed}
        onInput={(event) => type(event.currentTarget.value)}
        onKeyDown={onKeyDown}
        onFocus={() => setHasFocus(true)}
        onBlur={() => setHasFocus(false)}
      />
      {/* A press on the list must not take the focus, which would close it before the click. */}
      <ul
        id="matches"
        class="popup"
        role="listbox"
        aria-label="Places"
        tabIndex={-1}
        hidden={!isOpen}
        onMouseDown={(event) => event.preventDefault()}
      >
        {matches.map((place, index) => (
          <li
            id={`match-${index}`}
            role="option"
            aria-selected={index === active}
            onClick={() => choose(place)}
          >
            {place.title} <small>{place.kind === 'states' ? 'State' : place.id}</small>
          </li>
        ))}
        {matches.length === 0 && (
          <li role="option" aria-disabled="true">
            No county or state has that name.
          </li>
        )}
      </ul>
    </div>
  );
}
