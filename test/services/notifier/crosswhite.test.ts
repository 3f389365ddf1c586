import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { stringify } from 'yaml';
import { emberline, scratch } from '../../support/cli.js';
import { needsSharedData, sharedPath } from '../../support/needs.js';

/** The rows of a file of the season that lie around the fire. */
function around(name) {
  const [header, ...lines] = gunzipSync(readFileSync(sharedPath(`season-2026/${name}.csv.gz`)))
    .toString()
    .split('\n');
  const [north, east] = [/^lat/, /^lon/].map((pattern) =>
    header.split(',').findIndex((column) => pattern.test(column)),
  );
  const isNear = (cells) =>
    Math.abs(cells[north] - 44.62) < 0.35 && Math.abs(Number(cells[east]) + 120.35) < 0.25;
  return [header, ...lines.filter((line) => isNear(line.split(','))), ''].join('\n');
}

const lineAt = (latitude) => ({
  type: 'LineString',
  coordinates: [
    [-120.5, latitude],
    [-120.44, latitude],
  ],
});

describe('a replay of the Crosswhite fire', () => {
  needsSharedData();

  test('warns a 5 km circle inside it and a line 3 km from its edge, but not one 20 km away', async () => {
    const cwd = scratch();
    // Its southernmost pixel there is at 44.501.
    const areas = {
      Circle: { radius: { latitude: 44.65, longitude: -120.33, km: 5 } },
      Near: { places: lineAt(44.472), 'within-km': 5 },
      Far: { places: lineAt(44.32), 'within-km': 5 },
    };
    writeFileSync(join(cwd, 'emberline.yaml'), stringify({ 'watch-areas': areas }));
    for (const name of ['polar', 'listings']) writeFileSync(join(cwd, `${name}.csv`), around(name));
    const { status } = await emberline(
      ['replay', 'polar.csv', '--listings', 'listings.csv', '--messages', 'messages.txt'],
      { cwd },
    );
    const messages = readFileSync(join(cwd, 'messages.txt'), 'utf8');
    expect(status).toBe(0);
    // It has joined the Cove Creek Fire, which is listed larger and so leads the title.
    expect(messages).toMatch(
      /^To Circle, .*\n.* of the centre of Circle: .* in all .*(\n.+)*Crosswhite Fire/m,
    );
    expect(messages).toMatch(/^To Near, .*\n.* mi N\w? of Near: /m);
    expect(messages).not.toContain('To Far');
  });
});
