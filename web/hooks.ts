import type { RefObject } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { request, type ApiError } from './api.js';

export interface Loaded<Data> {
  data?: Data;
  error?: ApiError;
  /** While set, `data` is absent or answers an earlier URL. */
  isLoading: boolean;
}

/** Reads `url`, and again whenever `revision` changes. A slow answer is waited for, never piled upon. */
export function useJson<Data>(
  url: string | undefined,
  revision: number,
  headers?: () => HeadersInit,
): Loaded<Data> {
  const [state, setState] = useState<{ url?: string; data?: Data; error?: ApiError }>({});
  const refresh = useRef<() => void>(() => undefined);
  useEffect(() => refresh.current(), [revision]);
  useEffect(() => {
    if (url === undefined) return;
    const left = new AbortController();
    let [isWanted, isBusy] = [false, false];
    async function read(url: string): Promise<void> {
      isWanted = true;
      if (isBusy) return;
      for (isBusy = true; isWanted && !left.signal.aborted;) {
        isWanted = false;
        const outcome = await request<Data>(url, { signal: left.signal, headers: headers?.() }).then(
          (data) => ({ data }),
          (error: ApiError) => ({ error }),
        );
        // A failed refresh leaves the last good answer on the wall, but never one to another question.
        if (!left.signal.aborted)
          setState((old) => ({ url, data: old.url === url ? old.data : undefined, ...outcome }));
      }
      isBusy = false;
    }
    refresh.current = () => void read(url);
    refresh.current();
    return () => left.abort();
  }, [url]);
  return {
    data: state.data,
    error: state.url === url ? state.error : undefined,
    isLoading: state.url !== url,
  };
}

/** A part of the page that is fetched when it is first needed. */
export function useModule<Module>(load: (() => Promise<Module>) | undefined): {
  module?: Module;
  hasFailed?: true;
} {
  const [state, setState] = useState<{ module?: Module; hasFailed?: true }>({});
  useEffect(
    () =>
      void load?.().then(
        (module) => setState({ module }),
        () => setState({ hasFailed: true }),
      ),
    [load],
  );
  return state;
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
