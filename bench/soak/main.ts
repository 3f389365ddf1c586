// `npm run soak -- [--seed N]... [--runtime embedded|cluster]... [--from DATE] [--days N] [--data DIR]`
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isDeepStrictEqual, parseArgs } from 'node:util';
import { packagePath } from '../../lib/support/package.js';
import { MS_PER_DAY, MS_PER_MINUTE, parseDay } from '../../lib/support/time.js';
import { withServers } from '../harness/cluster.js';
import { clusterHost, embeddedHost, type Host } from './hosts.js';
import { falseQuiets } from './judge.js';
import { readRecording } from './recording.js';
import { run, type Outcome } from './run.js';
import { CALM, troublesOf } from './troubles.js';

const { values } = parseArgs({
  options: {
    seed: { type: 'string', multiple: true, default: ['1'] },
    runtime: { type: 'string', multiple: true, default: ['embedded', 'cluster'] },
    from: { type: 'string', default: '2026-06-26' },
    days: { type: 'string', default: '10' },
    'poll-minutes': { type: 'string', default: '120' },
    data: { type: 'string', default: packagePath('..', 'shared', 'data') },
  },
});
const from = parseDay(values.from, '--from') * MS_PER_DAY;
const pollMs = Number(values['poll-minutes']) * MS_PER_MINUTE;
const to = from + Number(values.days) * MS_PER_DAY;
const seeds = values.seed.map(Number);
if (!(to - from >= 4 * MS_PER_DAY && pollMs > 0 && seeds.every(Number.isInteger)))
  throw new Error('--days must be 4 or more, --poll-minutes above 0, and --seed a whole number.');
if (values.runtime.some((name) => name !== 'embedded' && name !== 'cluster'))
  throw new Error('--runtime must be embedded or cluster.');

const recording = await readRecording(values.data, { from, to, box: [-180, -90, 180, 90] });
console.log(
  `${recording.lines.length} rows and ${recording.listings.length} listings, on a simulated clock.`,
);
const calm = await run(embeddedHost(), recording, CALM, pollMs);

async function report(
  name: string,
  { totals, alerts, secondOpenings, requests, restarts, unwell }: Outcome,
): Promise<void> {
  const wrong = await falseQuiets(recording, alerts, pollMs);
  const hasSameTotals = isDeepStrictEqual(totals, calm.totals);
  const count = (kind: string): number => alerts.filter((alert) => alert.kind === kind).length;
  console.log(
    `${name}: ${totals.length} totals, ${hasSameTotals ? 'as' : 'NOT as'} in the calm run; ` +
      `${count('large-fire')} openings, ${secondOpenings.length} second; ${count('quiet')} quiet, ${wrong.length} false; ` +
      `${restarts} restarts; requests ${JSON.stringify(requests)}`,
  );
  for (const alert of [...secondOpenings, ...wrong]) console.log(`  Wrong: ${JSON.stringify(alert)}`);
  if (unwell.length > 0) console.log(`  Not recovered: ${unwell.join(', ')}`);
  if (!hasSameTotals || secondOpenings.length + wrong.length + unwell.length > 0) process.exitCode = 1;
}

async function soak(runtime: string, hostFor: (seed: number) => Host): Promise<void> {
  for (const seed of seeds)
    await report(
      `${runtime}, seed ${seed}`,
      await run(hostFor(seed), recording, troublesOf(seed, recording), pollMs),
    );
}

await report('calm', calm);
if (values.runtime.includes('embedded')) {
  const folder = mkdtempSync(join(tmpdir(), 'emberline-soak-'));
  await soak('embedded', (seed) => embeddedHost(join(folder, String(seed)))).finally(() =>
    rmSync(folder, { recursive: true, force: true }),
  );
}
if (values.runtime.includes('cluster'))
  await withServers((servers) => soak('cluster', (seed) => clusterHost(servers, `soak-${seed}`)));
