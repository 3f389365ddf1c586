import { useEffect, useState } from 'preact/hooks';
import { LOADING, known, type Answer } from '../answer.js';
import { read, type ApiError, type Fire, type Pixels } from '../api.js';
import { useSession } from '../session.js';
import { pixelsOf, type Pixel } from './heat.js';

export type PixelsByFire = ReadonlyMap<string, Pixel[]>;

/**
 * The pixels that have come for these fires, and whether they are all. They are many, so they are read again only
 * when one of the fires has changed, or after a failure.
 */
export function usePixels(fires: readonly Fire[]): { pixels: PixelsByFire; answer: Answer<unknown> } {
  const { revision } = useSession();
  const [found, setFound] = useState<{ pixels: PixelsByFire; error?: ApiError }>({ pixels: new Map() });
  const [attempt, setAttempt] = useState(0);
  useEffect(() => void (found.error && setAttempt(revision)), [revision]);
  const state = fires
    .map(({ id, properties }) => [id, properties.detections, properties.goes_detections])
    .join();
  useEffect(() => {
    const left = new AbortController();
    let error: ApiError | undefined;
    // A fire whose pixels cannot be read keeps its outline, and those that it had.
    const entryOf = async ({ id }: Fire): Promise<[string, Pixel[]]> => [
      id,
      await read<Pixels>(`v1/fires/${id}/pixels`, left.signal).then(pixelsOf, (failure: ApiError) => {
        error = failure;
        return found.pixels.get(id) ?? [];
      }),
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
