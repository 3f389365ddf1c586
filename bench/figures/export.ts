// Every stored row out again, in each format.
import { rmSync } from 'node:fs';
import { EXPORT_FORMAT_NAMES } from '../../lib/formats/write/detections/formats.js';
import type { Figure } from '../harness/figure.js';
import { emberline, start } from '../harness/programs.js';
import { freshPath } from '../harness/setup.js';
import { percentile, shown } from '../harness/statistics.js';
import { historyInput, loadedHistory } from './backfill.js';

export const exportFigure: Figure = {
  key: 'export_peak_memory',
  unit: ' GiB',
  aim: { most: 1 },
  needs: [historyInput],
  async measure(setup) {
    const { folder } = await loadedHistory(setup);
    const [peaks, parts]: [number[], string[]] = [[], []];
    for (const format of EXPORT_FORMAT_NAMES) {
      // The GeoJSON of 18 M rows would take 6 GB of disk.
      const out = format === 'geojson' ? '/dev/null' : freshPath(setup, `export.${format}`);
      const running = start(
        setup,
        emberline('detections', '--data', folder, '--format', format, '--out', out),
      );
      const [, written] = await running.said(/Wrote ([\d,]+) rows/);
      const { memoryBytes, cpuSeconds } = await running.ended;
      if (Number(written.replaceAll(',', '')) !== setup.rows)
        throw new Error(`The ${format} export has ${written} of ${setup.rows} rows.`);
      if (format !== 'geojson') rmSync(out);
      const peak = percentile(memoryBytes, 100);
      peaks.push(peak);
      parts.push(`${format} ${shown(peak / 2 ** 20)} MiB, ${shown(cpuSeconds)} s of CPU`);
    }
    return {
      value: Math.max(...peaks) / 2 ** 30,
      basis: `${parts.join('; ')}; ${shown(setup.rows / 1e6)} M rows`,
    };
  },
};
