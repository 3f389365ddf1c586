import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { read } from '../../lib/formats/samples.js';

const pathOf = (name) => fileURLToPath(new URL(`cases/${name}`, import.meta.url));

// The cases of two files are about copies, which the aggregator tells apart.
const CASES = readFileSync(pathOf('expected.tsv'), 'utf8')
  .trim()
  .split(/\r?\n/)
  .slice(1)
  .map((line) => line.split('\t'))
  .filter(([files]) => !files.includes(' '));

const SATELLITES = {
  'cwfis-a.csv': 'unknown',
  'date-without-frp-a.csv': 'unknown',
  'gfw-names-a.csv': 'unknown',
  'hms-avhrr-a.txt': 'NOAA-19',
  'inpe-a.csv': 'S-NPP',
  'kml-official-a.kml': 'Aqua',
  'mcd14ml-a.txt': 'Terra',
  'satellite-as-boolean-a.csv': 'Terra',
  'satellite-is-sensor-a.csv': 'unknown',
  'usfs-date-gmt-a.csv': 'Terra',
  'vnp14imgml-a.csv': 'S-NPP',
  'xy-taken-for-wildfiredb-a.csv': 'unknown',
};

test.each(CASES)(
  '%s gives its rows, FRP, times, position and satellite',
  async (file, rows, frp, first, last) => {
    const { records, rejections } = await read(pathOf(file));
    const times = records.map((record) => new Date(record.acquired_at).toISOString().slice(0, 16)).sort();
    expect([records.length, times[0], times.at(-1), rejections]).toEqual([Number(rows), first, last, []]);
    expect(records.reduce((sum, record) => sum + record.frp_mw, 0)).toBeCloseTo(Number(frp), 1);
    const digits = file.startsWith('mcd14ml') ? 4 : 6;
    expect(records[0]).toMatchObject({
      latitude: expect.closeTo(39.82024, digits),
      longitude: expect.closeTo(-121.41099, digits),
      satellite: SATELLITES[file] ?? 'NOAA-20',
    });
  },
);
