import type { VNode } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { MS_PER_HOUR } from '../../lib/support/time.js';
import { time } from '../format.js';

const FRAME_MS = 80;
const PLAY_MS = 6000;

export interface Playback {
  /** Undefined at rest, when the map shows the latest. */
  at?: number;
  slider: VNode | null;
}

interface Options {
  /** The first and the last sighting. Without them there is nothing to play yet. */
  span?: readonly [first: number, last: number];
  zone: string;
  playsAtOnce: boolean;
}

/** A slider through a fire's life in hours, and a button that plays it. */
export function usePlayback({ span, zone, playsAtOnce }: Options): Playback {
  const [first, last] = span ?? [0, 0];
  const hours = Math.ceil((last - first) / MS_PER_HOUR);
  const [hour, setHour] = useState<number>();
  const [isPlaying, setPlaying] = useState(
    () => playsAtOnce && !matchMedia('(prefers-reduced-motion)').matches,
  );

  // A plain effect would stop the timer a frame late, and its last tick would undo a pause.
  useLayoutEffect(() => {
    if (!isPlaying || hours === 0) return;
    // By the clock, so that a slow machine skips frames and takes no longer.
    const start = performance.now() - ((hour ?? 0) / hours) * PLAY_MS;
    function advance(): void {
      const reached = Math.floor(((performance.now() - start) / PLAY_MS) * hours);
      setHour(reached < hours ? reached : undefined);
      setPlaying(reached < hours);
    }
    advance();
    const timer = setInterval(advance, FRAME_MS);
    return () => clearInterval(timer);
  }, [isPlaying, hours]);

  if (hours === 0) return { slider: null };
  const at = hour === undefined ? undefined : first + hour * MS_PER_HOUR;
  const shown = time(at ?? last, zone);
  const slider = (
    <div class="playback">
      <button onClick={() => setPlaying(!isPlaying)}>{isPlaying ? 'Pause' : 'Play growth'}</button>
      <input
        type="range"
        aria-label="Time"
        aria-valuetext={shown}
        min={0}
        max={hours}
        value={hour ?? hours}
        onInput={({ currentTarget: { valueAsNumber } }) => {
          setPlaying(false);
          setHour(valueAsNumber < hours ? valueAsNumber : undefined);
        }}
      />
      <span aria-hidden="true">{shown}</span>
    </div>
  );
  return { at, slider };
}
