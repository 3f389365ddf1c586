import { Registry } from 'prom-client';
import { CountyDirectory } from '../../lib/domain/counties/directory.js';
import { shippedBoundaries } from '../../lib/formats/read/shipped-boundaries.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import { silentLog as log } from '../../lib/support/log.js';
import { defaultsOf } from '../../lib/support/settings/resolve.js';
import { countyTotals, parseTotalsQuery } from '../../services/aggregator/index.js';
import { alertsAfter, type LoggedAlert } from '../../services/notifier/index.js';
import { feedsFor } from '../../services/poller/feeds.js';
import { listSources, startPoller } from '../../services/poller/index.js';
import { pollerSettings, type PollerSettings } from '../../services/poller/settings.js';
import { SimulatedClock } from './clock.js';
import type { Host, Running } from './hosts.js';
import { isSecondOpening } from './judge.js';
import type { Recording } from './recording.js';
import { startSources, type Sources } from './sources.js';
import type { Troubles } from './troubles.js';

export interface Outcome {
  /** For each county and day, and for each county and satellite. */
  totals: unknown[];
  alerts: LoggedAlert[];
  secondOpenings: LoggedAlert[];
  requests: Sources['counts'];
  restarts: number;
  /** The sources that still fail or lack something at the end. */
  unwell: string[];
}

/** The longest wait after failures is four intervals. */
const CLOSING_ROUNDS = 5;

const settingsFor = (url: string, pollMs: number): PollerSettings => ({
  ...defaultsOf(pollerSettings),
  firmsUrl: url,
  hmsUrl: url,
  wfigsUrl: url,
  // NOAA's scans are fetched for six hours only, so no long outage could leave their totals whole.
  goes: false,
  weather: false,
  pollSeconds: pollMs / 1000,
});

async function totalsOf(state: StateReader): Promise<unknown[]> {
  const directory = new CountyDirectory(shippedBoundaries().shapes);
  const queries = (['day', 'satellite'] as const).map((by) =>
    parseTotalsQuery({ by, satellite: 'all' }, directory),
  );
  return (await Promise.all(queries.map((query) => countyTotals(state, directory, query)))).flat();
}

/** Polls a recording from its start to its end, and then until every source has had time to recover. */
export async function run(
  host: Host,
  recording: Recording,
  troubles: Troubles,
  pollMs: number,
): Promise<Outcome> {
  const clock = new SimulatedClock(recording.from);
  const sources = await startSources(recording, troubles, clock.now);
  const settings = settingsFor(sources.url, pollMs);
  const loops = feedsFor(settings).length;
  const start = async (): Promise<Running> => {
    const running = await host(clock.now);
    // A stage may act on the time before the poller has said anything.
    await running.settle();
    const { runtime } = running;
    const poller = await startPoller({
      runtime,
      settings,
      registry: new Registry(),
      log,
      clock: clock.now,
      pause: clock.pause,
    });
    return { ...running, stop: () => poller.stop().then(() => running.stop()) };
  };

  const alerts: LoggedAlert[] = [];
  const secondOpenings: LoggedAlert[] = [];
  const restarts = [...troubles.restarts];
  let service = await start();
  try {
    for (let closing = CLOSING_ROUNDS; ;) {
      await clock.idle(loops);
      await service.settle();
      const { state } = service.runtime;
      for (const alert of await alertsAfter(state, alerts.length, 100_000)) {
        if (await isSecondOpening(state, alert, alerts)) secondOpenings.push(alert);
        alerts.push(alert);
      }
      if (clock.now() >= recording.to && restarts.length === 0 && closing-- === 0) break;
      const isPolling = clock.advance(pollMs);
      if (!(restarts[0]?.at <= clock.now())) continue;
      if (isPolling) await sources.asked();
      await service.stop();
      clock.advance(restarts.shift()!.downMs);
      service = await start();
    }
    const { state } = service.runtime;
    return {
      totals: await totalsOf(state),
      alerts,
      secondOpenings,
      requests: sources.counts,
      restarts: troubles.restarts.length,
      unwell: (await listSources(state, clock.now()))
        .filter(({ status, missing }) => status !== 'ok' || missing.some(({ retrying }) => retrying))
        .map(({ name }) => name),
    };
  } finally {
    await service.stop();
    sources.close();
  }
}
