import { CountyDirectory } from '../../lib/domain/counties/directory.js';
import { UsageError } from '../../lib/support/errors.js';
import type { Log } from '../../lib/support/log.js';
import { defaultsOf } from '../../lib/support/settings/resolve.js';
import { text, type Values } from '../../lib/support/settings/setting.js';
import { followAlerts } from '../../services/api/follow-alerts.js';
import { lastSequence, type LoggedAlert } from '../../services/notifier/index.js';
import { loadHistory } from '../backfill.js';
import { librarySettings, loadOnly, readSettings } from '../settings.js';
import { ask } from './ask.js';
import { checkValues, type Wishes } from './options.js';
import { start } from './start.js';
import type {
  DetectionsQuery,
  DetectionsTable,
  Emberline,
  Input,
  LoadOptions,
  LoadReceipt,
} from './types.js';

const LOAD_OPTIONS = { ...readSettings, listings: text('official incidents', 'file'), only: loadOnly };
const DETECTION_FILTERS = Object.fromEntries(
  ['from', 'to', 'state', 'county', 'satellite', 'fire'].map((name) => [name, text(name, name)]),
);

/** The library over settings that have been checked, as the command line's are. */
export async function openEmberline(
  given: Partial<Values<typeof librarySettings>>,
  log: Log,
  wishes: Wishes = {},
): Promise<Emberline> {
  const settings = { ...defaultsOf(librarySettings), ...given };
  const started = await start(settings, log, wishes);
  const { runtime } = started;
  const closing = new AbortController();
  const underWay = new Set<Promise<unknown>>();
  let lastLoad: Promise<unknown> = Promise.resolve();
  let closed: Promise<void> | undefined;

  /** `close` waits for these, and refuses further ones. */
  function call<Result>(work: () => Promise<Result>): Promise<Result> {
    if (closing.signal.aborted) return Promise.reject(new UsageError('This Emberline is closed.', 'closed'));
    const result = work();
    const settled: Promise<unknown> = result.catch(() => undefined).then(() => underWay.delete(settled));
    underWay.add(settled);
    return result;
  }

  const get = <Answer>(path: string, query?: object): Promise<Answer> =>
    call(async () => ask<Answer>(await started.app(), path, query));

  async function load(inputs: Input | readonly Input[], options: LoadOptions = {}): Promise<LoadReceipt> {
    if (wishes.readOnly) throw new UsageError(`${settings.data} was opened only to read.`, 'read_only');
    if (settings.demo) throw new UsageError('The demo keeps real data out.', 'simulated');
    const all = [inputs].flat();
    if (!all.every((input) => typeof input === 'string' || Array.isArray(input?.batches)))
      throw new UsageError('load() takes paths and Arrow tables.');
    const own = { ...settings, ...checkValues(LOAD_OPTIONS, options, 'load()'), isAlone: !started.isLive };
    const warnings: string[] = [];
    const listening: Log = {
      info: (message) => log.info(message),
      warn: (message) => log.warn((warnings[warnings.length] = message)),
      progress: log.progress?.bind(log),
    };
    const receipt = await loadHistory(runtime, all, own, listening);
    return warnings.length > 0 ? { ...receipt, warnings } : receipt;
  }

  async function detections(query: DetectionsQuery = {}): Promise<DetectionsTable> {
    const [{ storedRows }, { arrowTable }] = await Promise.all([
      import('../export.js'),
      import('../../lib/formats/write/detections/arrow.js'),
    ]);
    const source = {
      state: runtime.state,
      directory: new CountyDirectory(started.boundaries.shapes),
      simulated: settings.demo,
    };
    const { columns, batches } = await storedRows(
      source,
      checkValues(DETECTION_FILTERS, query, 'detections()'),
      log,
    );
    return (await arrowTable(columns, batches)) as DetectionsTable;
  }

  async function* alertsFrom(after: Promise<number>, signal: AbortSignal): AsyncGenerator<LoggedAlert> {
    for await (const alerts of followAlerts(runtime, await after, signal)) yield* alerts;
  }

  return {
    url: started.url,
    load: (inputs, options) =>
      call(() => {
        // A large load has the store to itself.
        const receipt = lastLoad.then(() => load(inputs, options));
        lastLoad = receipt.catch(() => undefined);
        return receipt;
      }),
    totals: (query) => get('/v1/counties', query),
    detections: (query) => call(() => detections(query)),
    fires: (query) => get('/v1/fires', query),
    fire: (id) => get(`/v1/fires/${encodeURIComponent(id)}`),
    incidents: (query) => get('/v1/incidents', query),
    alerts: (query) => get('/v1/alerts', query),
    followAlerts({ after, signal } = {}) {
      // Now, and not at the first `next`, so that no alert between the two is missed.
      const first = call(async () => after ?? lastSequence(runtime.state));
      return alertsFrom(first, signal ? AbortSignal.any([signal, closing.signal]) : closing.signal);
    },
    close() {
      closing.abort();
      return (closed ??= Promise.all(underWay).then(() => started.stop()));
    },
  };
}
