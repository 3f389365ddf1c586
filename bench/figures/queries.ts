// County queries on the loaded history, alone and during a large POST.
import { readFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Receipt } from '../../lib/runtime/stage.js';
import type { Figure } from '../harness/figure.js';
import { ask, withService } from '../harness/service.js';
import type { Setup } from '../harness/setup.js';
import { percentile, shown } from '../harness/statistics.js';
import { cycleRows, detectionsFile } from '../inputs/detections.js';
import { historyInput, loadedHistory } from './backfill.js';

const QUERY_EVERY_MS = 20;
const [WARM_UP_QUERIES, IDLE_QUERIES, MOST_QUERIES] = [100, 500, 20_000];

const postedRows = ({ rows }: Setup): number => Math.min(rows, 1_000_000);

/** Older than all of the history, so that every row is new. */
const olderRows = async (setup: Setup): Promise<string> =>
  detectionsFile(setup, postedRows(setup), 'csv', Math.ceil(setup.rows / (await cycleRows(setup))));

/** Queries leave on time whether or not earlier ones are answered, so that a stall counts for all it delays. */
async function latenciesMs(urls: string[], goesOn: (sent: number) => boolean): Promise<number[]> {
  const answers: Promise<number>[] = [];
  const startMs = performance.now();
  for (let sent = 0; sent < MOST_QUERIES && goesOn(sent); sent++) {
    const sentMs = performance.now();
    // A large prime stride visits the counties in no order that the store could profit from.
    const answer = ask(urls[(sent * 7919) % urls.length]).then(() => performance.now() - sentMs);
    answer.catch(() => undefined);
    answers.push(answer);
    await sleep(Math.max(0, startMs + (sent + 1) * QUERY_EVERY_MS - performance.now()));
  }
  return Promise.all(answers);
}

export const queryFigure: Figure = {
  key: 'query_p99_busy_vs_idle',
  unit: '×',
  aim: { most: 10 },
  needs: [historyInput, olderRows],
  async measure(setup) {
    const body = await readFile(await olderRows(setup));
    const { folder } = await loadedHistory(setup);
    return withService(setup, ['--data', folder], async (url) => {
      const counties = JSON.parse(await ask(`${url}/v1/counties`)) as { geoid: string }[];
      const urls = counties.flatMap(({ geoid }) =>
        ['', '/months'].map((end) => `${url}/v1/counties/${geoid}${end}`),
      );
      await latenciesMs(urls, (sent) => sent < WARM_UP_QUERIES);
      const idle = await latenciesMs(urls, (sent) => sent < IDLE_QUERIES);

      let isLoading = true;
      const [receipt, busy] = await Promise.all([
        ask(`${url}/v1/detections`, body).finally(() => (isLoading = false)),
        latenciesMs(urls, () => isLoading),
      ]);
      if ((JSON.parse(receipt) as Receipt).accepted !== postedRows(setup))
        throw new Error(`Not every posted row was accepted: ${receipt}`);
      const [busyMs, idleMs] = [percentile(busy, 99), percentile(idle, 99)];
      return {
        value: busyMs / idleMs,
        basis:
          `${shown(busyMs)} ms (${busy.length} queries) ÷ ${shown(idleMs)} ms (${idle.length}); ` +
          `${shown(postedRows(setup) / 1e6)} M rows posted onto ${shown(setup.rows / 1e6)} M`,
      };
    });
  },
};
