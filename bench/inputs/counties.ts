import { writeFile } from 'node:fs/promises';
import type { Position } from 'geojson';
import { shippedBoundaries } from '../../lib/formats/read/shipped-boundaries.js';
import { cachedInput, type Setup } from '../harness/setup.js';

const ringText = (ring: Position[]): string => `(${ring.map(([x, y]) => `${x} ${y}`).join(',')})`;

/** The shipped boundaries for the peers: a GEOID, a tab and WKT. A line for each part gives their indexes tight boxes. */
export function countiesFile(setup: Setup): Promise<string> {
  return cachedInput(setup, 'counties.tsv', (draft) =>
    writeFile(
      draft,
      shippedBoundaries().shapes.flatMap(({ geoid, polygons }) =>
        polygons.map((rings) => `${geoid}\tPOLYGON(${rings.map(ringText).join(',')})\n`),
      ),
    ),
  );
}
