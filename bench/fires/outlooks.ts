// `npm run bench:outlooks [DATA]`: the CPU time of the outlooks of the season's busiest day, reading the state included.
import { join } from 'node:path';
import type { Wildfire } from '../../lib/domain/wildfires/wildfire.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import { stderrLog as log } from '../../lib/support/log.js';
import { packagePath } from '../../lib/support/package.js';
import { MS_PER_DAY, MS_PER_HOUR, isoOfDay } from '../../lib/support/time.js';
import { readDetections } from '../../services/ingest/index.js';
import { Forecaster, burningWildfires } from '../../services/outlooks/index.js';
import { readListings } from '../../services/registrar/index.js';
import { playHours } from '../../services/trainer/index.js';

const AIM_SECONDS = 10;

const data = process.argv[2] ?? packagePath('..', 'shared', 'data');
const [polar, goes, listings] = ['polar', 'goes', 'listings'].map((name) =>
  join(data, 'season-2026', `${name}.csv.gz`),
);

const rowsByDay = new Map<number, number>();
for await (const { detections } of readDetections([polar, goes], {
  now: Date.now(),
  warn: (message) => log.warn(message),
}))
  for (const day of detections.minute.map((minute) => minute / 1440))
    rowsByDay.set(day, (rowsByDay.get(day) ?? 0) + 1);
const [[busiest, rows]] = [...rowsByDay].sort((a, b) => b[1] - a[1]);

const costs = {
  daily: { outlooks: 0, seconds: 0, slowestMs: 0 },
  renewed: { outlooks: 0, seconds: 0, slowestMs: 0 },
};

async function measure(
  cost: typeof costs.daily,
  state: StateReader,
  wildfires: Wildfire[],
  now: number,
): Promise<void> {
  const forecaster = new Forecaster({}, log);
  for (const wildfire of wildfires) {
    const before = process.cpuUsage();
    await forecaster.outlookOf(state, wildfire, now);
    const { user, system } = process.cpuUsage(before);
    cost.outlooks++;
    cost.seconds += (user + system) / 1e6;
    cost.slowestMs = Math.max(cost.slowestMs, (user + system) / 1e3);
  }
}

const heatOf = ({ parts }: Wildfire): string =>
  parts.map(({ lastSeenAt, pixels }) => [lastSeenAt, pixels]).join();
let earlier = new Map<string, string>();

async function look(state: StateReader, now: number): Promise<void> {
  const hour = (now - busiest * MS_PER_DAY) / MS_PER_HOUR;
  if (hour < 0 || hour > 24) return;
  const burning = await burningWildfires(state, now);
  if (hour === 14) await measure(costs.daily, state, burning, now);
  if (hour > 0)
    await measure(
      costs.renewed,
      state,
      burning.filter((one) => earlier.get(one.id) !== heatOf(one)),
      now,
    );
  earlier = new Map(burning.map((one) => [one.id, heatOf(one)]));
}

await playHours([polar, goes], await readListings(listings, log), look, log);
const line = ({ outlooks, seconds, slowestMs }: typeof costs.daily): string =>
  `${outlooks} outlooks in ${seconds.toFixed(1)} s of CPU, the slowest in ${slowestMs.toFixed(0)} ms`;
console.log(`${isoOfDay(busiest)}, with ${rows} rows. The aim is under ${AIM_SECONDS} s.
Every burning wildfire at 14:00 UTC: ${line(costs.daily)}
Each hour, every one with new heat:  ${line(costs.renewed)}`);
if (Math.max(costs.daily.seconds, costs.renewed.seconds) >= AIM_SECONDS) process.exitCode = 1;
