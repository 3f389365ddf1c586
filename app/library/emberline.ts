import { CountyDirectory } from '../../lib/domain/counties/directory.js';
import { UsageError } from '../../lib/support/errors.js';
import type { Log } from '../../lib/support/log.js';
import { defaultsOf } from '../../lib/support/settings/resolve.js';
import { text, toggle, type Values } from '../../lib/support/settings/setting.js';
import { parseDay } from '../../lib/support/time.js';
import { followAlerts } from '../../services/api/follow-alerts.js';
import { pretendToRemove, removeFrom } from '../../services/ingest/index.js';
import { lastSequence, type LoggedAlert } from '../../services/notifier/index.js';
import { loadHistory } from '../backfill.js';
import { pruneAsked, type Pruned } from '../prune.js';
import { removeFiles } from '../remove.js';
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
  RemoveOptions,
  RemoveReceipt,
} from './types.js';

const LOAD_OPTIONS = { ...readSettings, listings: text('official incidents', 'file'), only: loadOnly };
const REMOVE_OPTIONS = { ...readSettings, dryRun: toggle('only count', false) };
const PRUNE_OPTIONS = { before: text('the first day to keep', 'date') };
const DETECTION_FILTERS = Object.fromEntries(
  ['from', 'to', 'state', 'county', 'satellite', 'exclude', 'fire'].map((name) => [name, text(name, name)]),
);

function listOf(inputs: Input | readonly Input[], where: string): Input[] {
  const all = [inputs].flat();
  if (!all.every((input) => typeof input === 'string' || Array.isArray(input?.batches)))
    throw new UsageError(`${where} takes paths and Arrow tables.`);
  return all;
}

/** Adds to the work's result what it warned of, since a program may have no log. */
async function withWarnings<Result extends object>(
  log: Log,
  work: (log: Log) => Promise<Result>,
): Promise<Result & { warnings?: string[] }> {
  const warnings: string[] = [];
  const result = await work({
    info: (message) => log.info(message),
    warn: (message) => log.warn((warnings[warnings.length] = message)),
    progress: log.progress?.bind(log),
  });
  return warnings.length > 0 ? { ...result, warnings } : result;
}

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
  let lastChange: Promise<unknown> = Promise.resolve();
  let closed: Promise<void> | undefined;

  /** `close` waits for these, and refuses further ones. */
  function call<Result>(work: () => Promise<Result>): Promise<Result> {
    if (closing.signal.aborted) return Promise.reject(new UsageError('This Emberline is closed.', 'closed'));
    const result = work();
    const settled: Promise<unknown> = result.catch(() => undefined).then(() => underWay.delete(settled));
    underWay.add(settled);
    return result;
  }

  /** One at a time and in order, since a large load has the store to itself. */
  const inTurn = <Result>(work: () => Promise<Result>): Promise<Result> =>
    call(() => {
      const result = lastChange.then(work);
      lastChange = result.catch(() => undefined);
      return result;
    });

  const get = <Answer>(path: string, query?: object): Promise<Answer> =>
    call(async () => ask<Answer>(await started.app(), path, query));

  function requireWritable(): void {
    if (wishes.readOnly) throw new UsageError(`${settings.data} was opened only to read.`, 'read_only');
    if (settings.demo) throw new UsageError('The demo keeps real data out.', 'simulated');
  }

  function load(inputs: Input | readonly Input[], options: LoadOptions = {}): Promise<LoadReceipt> {
    requireWritable();
    const all = listOf(inputs, 'load()');
    const own = { ...settings, ...checkValues(LOAD_OPTIONS, options, 'load()'), isAlone: !started.isLive };
    return withWarnings(log, (listening) => loadHistory(runtime, all, own, listening));
  }

  function remove(inputs: Input | readonly Input[], options: RemoveOptions = {}): Promise<RemoveReceipt> {
    const own = { ...settings, ...checkValues(REMOVE_OPTIONS, options, 'remove()') };
    if (!own.dryRun) requireWritable();
    const all = listOf(inputs, 'remove()');
    const remover = own.dryRun ? pretendToRemove(runtime.state, started.boundaries) : removeFrom(runtime);
    return withWarnings(log, (listening) => removeFiles(remover, all, own, listening));
  }

  function prune(options: object): Promise<Pruned> {
    requireWritable();
    const { before } = checkValues(PRUNE_OPTIONS, options, 'prune()');
    if (before === undefined) throw new UsageError('prune() needs before, with the first day to keep.');
    return pruneAsked(runtime, parseDay(before, 'before'), log);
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
    const { columns, batches, pruned } = await storedRows(
      source,
      checkValues(DETECTION_FILTERS, query, 'detections()'),
      log,
    );
    const table = (await arrowTable(columns, batches)) as DetectionsTable;
    if (pruned > 0) table.schema.metadata.set('pruned', String(pruned));
    return table;
  }

  async function* alertsFrom(after: Promise<number>, signal: AbortSignal): AsyncGenerator<LoggedAlert> {
    for await (const alerts of followAlerts(runtime, await after, signal)) yield* alerts;
  }

  return {
    url: started.url,
    load: (inputs, options) => inTurn(() => load(inputs, options)),
    remove: (inputs, options) => inTurn(() => remove(inputs, options)),
    prune: (options) => inTurn(() => prune(options)),
    coverage: (query) => get('/v1/coverage', query),
    unusual: (query) => get('/v1/unusual', query),
    totals: (query) => get('/v1/counties', query),
    detections: (query) => call(() => detections(query)),
    wildfires: (query) => get('/v1/wildfires', query),
    wildfire: (id) => get(`/v1/wildfires/${encodeURIComponent(id)}`),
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
