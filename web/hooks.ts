import type { RefObject } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { LOADING, type Answer } from './answer.js';
import { ApiError, read } from './api.js';

interface Reading {
  /** It never changes, so it is read again only after a failure. */
  isFixed?: boolean;
  headers?: () => HeadersInit;
}

/**
 * Reads `url`, and again whenever `revision` changes. A slow answer is waited for, never piled upon.
 * It never gives the answer to an earlier URL, and without a URL it stays loading.
 */
export function useJson<Data>(
  url: string | undefined,
  revision: number,
  { isFixed, headers }: Reading = {},
): Answer<Data> {
  const [held, setHeld] = useState<{ url: string; answer: Answer<Data> }>();
  const refresh = useRef<() => void>(undefined);
  useEffect(() => refresh.current?.(), [revision]);
  useEffect(() => {
    if (url === undefined) return;
    const left = new AbortController();
    let [isWanted, isBusy] = [false, false];
    let data: Data | undefined;
    async function follow(url: string): Promise<void> {
      isWanted = true;
      if (isBusy) return;
      for (isBusy = true; isWanted && !left.signal.aborted && !(isFixed && data);) {
        isWanted = false;
        const answer = await read<Data>(url, left.signal, headers?.()).then(
          (fresh): Answer<Data> => ({ state: 'known', data: (data = fresh) }),
          // A failed refresh leaves the last good answer on the wall.
          (error: ApiError): Answer<Data> =>
            data ? { state: 'known', data, error } : { state: 'failed', error },
        );
        if (!left.signal.aborted) setHeld({ url, answer });
      }
      isBusy = false;
    }
    refresh.current = () => void follow(url);
    refresh.current();
    return () => {
      left.abort();
      setHeld(undefined);
    };
  }, [url]);
  return held && held.url === url ? held.answer : LOADING;
}

/** State that is kept with the browser's history, so that Back finds a view as it was left. `key` is unique in its view. */
export function useKept<Value>(key: string, first: Value): [Value, (value: Value) => void] {
  const kept = (): Record<string, Value | undefined> => (history.state ?? {}) as Record<string, Value>;
  const [value, setValue] = useState(kept()[key] ?? first);
  // A new period is a new entry of the history, for the same view.
  useLayoutEffect(() => {
    if (value !== (kept()[key] ?? first)) history.replaceState({ ...kept(), [key]: value }, '');
  }, [value, location.hash]);
  return [value, setValue];
}

/** A part of the page that is fetched when it is first needed. */
export function useModule<Module>(load: (() => Promise<Module>) | undefined): Answer<Module> {
  const [answer, setAnswer] = useState<Answer<Module>>(LOADING);
  useEffect(
    () =>
      void load?.().then(
        (data) => setAnswer({ state: 'known', data }),
        () => setAnswer({ state: 'failed', error: new ApiError(0, 'Reload the page.') }),
      ),
    [load],
  );
  return answer;
}

export interface Size {
  width: number;
  height: number;
}

/**
 * An element's size in drawing units, and the CSS pixels in one. They are pixels until the root font grows, as on
 * a wall display: then maps and charts grow with the text.
 */
export function useSize(element: RefObject<HTMLElement | null>): Size & { unit: number } {
  const [size, setSize] = useState({ width: 0, height: 0, unit: 1 });
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) => {
      const unit = parseFloat(getComputedStyle(document.documentElement).fontSize) / 16;
      setSize({ width: contentRect.width / unit, height: contentRect.height / unit, unit });
    });
    if (element.current) observer.observe(element.current);
    return () => observer.disconnect();
  }, [element]);
  return size;
}
