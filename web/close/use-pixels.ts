import { useEffect, useState } from 'preact/hooks';
import { request, type Fire, type Pixels } from '../api.js';
import { pixelsOf, type Pixel } from './heat.js';

export type PixelsByFire = ReadonlyMap<string, Pixel[]>;

/** The pixels of these fires. They are many, so they are read again only when one of the fires has changed. */
export function usePixels(fires: readonly Fire[]): PixelsByFire {
  const [found, setFound] = useState<PixelsByFire>(new Map());
  const state = fires
    .map(({ id, properties }) => [id, properties.detections, properties.goes_detections])
    .join();
  useEffect(() => {
    const left = new AbortController();
    // A fire whose pixels cannot be read keeps its outline, and those that it had.
    const read = async ({ id }: Fire): Promise<[string, Pixel[]]> => [
      id,
      await request<Pixels>(`v1/fires/${id}/pixels`, { signal: left.signal }).then(
        pixelsOf,
        () => found.get(id) ?? [],
      ),
    ];
    void Promise.all(fires.map(read)).then((entries) => left.signal.aborted || setFound(new Map(entries)));
    return () => left.abort();
  }, [state]);
  return found;
}
