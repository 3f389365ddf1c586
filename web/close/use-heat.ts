import { useEffect, useMemo, useState } from 'preact/hooks';
import { LOADING, known, type Answer } from '../answer.js';
import { read, type ApiError, type Pixels, type Wildfire } from '../api.js';
import { time } from '../format.js';
import type { CloseUp } from '../map/overlay.js';
import { isHistory } from '../route.js';
import { useSession } from '../session.js';
import { heatAt, pixelsOf, type Pixel } from './heat.js';
import { ageKey, hasHeat } from './marks.js';
import { usePlayback, type Playback } from './playback.js';

type PixelsByFire = ReadonlyMap<string, Pixel[]>;

/**
 * The pixels that have come for these fires, and whether they are all. They are many, so they are read again only
 * when one of the fires has changed, or after a failure.
 */
function usePixels(fires: readonly Wildfire[]): { pixels: PixelsByFire; answer: Answer<unknown> } {
  const { revision } = useSession();
  const [found, setFound] = useState<{ pixels: PixelsByFire; error?: ApiError }>({ pixels: new Map() });
  const [attempt, setAttempt] = useState(0);
  useEffect(() => void (found.error && setAttempt(revision)), [revision]);
  const state = fires
    .map(({ id, properties }) => [id, properties.pixels, properties.last_detected_at])
    .join();
  useEffect(() => {
    const left = new AbortController();
    let error: ApiError | undefined;
    // A fire whose pixels cannot be read keeps its outline, and those that it had.
    const entryOf = async ({ id }: Wildfire): Promise<[string, Pixel[]]> => [
      id,
      await read<Pixels>(`v1/wildfires/${encodeURIComponent(id)}/pixels`, left.signal).then(
        pixelsOf,
        (failure: ApiError) => {
          error = failure;
          return found.pixels.get(id) ?? [];
        },
      ),
    ];
    void Promise.all(fires.map(entryOf)).then(
      (entries) => left.signal.aborted || setFound({ pixels: new Map(entries), error }),
    );
    return () => left.abort();
  }, [state, attempt]);
  const { pixels, error } = found;
  if (error) return { pixels, answer: { state: 'failed', error } };
  return { pixels, answer: fires.every(({ id }) => pixels.has(id)) ? known(pixels) : LOADING };
}

type HeatSeen = ReturnType<typeof usePixels> & Playback & Pick<CloseUp, 'heat' | 'keys'>;

/** The heat of these wildfires as it is now, or at the time that the slider has chosen. */
export function useHeat(fires: readonly Wildfire[], zone: string, playsAtOnce = false): HeatSeen {
  const { status } = useSession();
  const { pixels, answer } = usePixels(fires.filter(hasHeat));
  const [all, span] = useMemo(() => {
    const all = [...pixels.values()].flat();
    const times = all.flatMap((pixel) => pixel.times).sort((a, b) => a - b);
    return [all, all.length > 0 ? ([times[0], times[times.length - 1]] as const) : undefined] as const;
  }, [pixels]);
  const playback = usePlayback({ span, zone, playsAtOnce });
  // Long after a recording ends, all its heat would be old.
  const then = playback.at ?? (isHistory(status) ? span?.[1] : undefined);
  const moment = then ?? Date.parse(status.now);
  const drawn = useMemo(() => {
    const title = `Heat, by its age ${playback.at ? 'at that time' : then ? `on ${time(then, zone)}` : 'now'}`;
    return { heat: heatAt(all, moment), keys: span ? [ageKey(title, all)] : [] };
  }, [all, moment]);
  return { pixels, answer, ...playback, ...drawn };
}
