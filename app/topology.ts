// FIRMS, GOES, HMS ──┐                         ┌─ aggregator ── county totals
// POST, raw topic ───┼─ ingest ── detections ──┤                      ┌─ fires
// backfill, replay ──┘                         └─ tracker + observer ─┤
// WFIGS, listings ───── incidents ── registrar ───────────────────────┼─ sightings ── scorer ── alerts ── notifier
// the poller's state of the feeds ────────────────────────────────────┘
import type { Boundaries } from '../lib/domain/counties/boundaries.js';
import type { Log } from '../lib/support/log.js';
import { node, together, type Topology } from '../lib/runtime/stage.js';
import type { StateReader } from '../lib/runtime/store/table.js';
import { aggregator } from '../services/aggregator/index.js';
import { ingest } from '../services/ingest/index.js';
import { notifier } from '../services/notifier/index.js';
import { observer } from '../services/observer/index.js';
import { newestListingAt, registrar } from '../services/registrar/index.js';
import { scorer, watchRule, type ScorerOptions } from '../services/scorer/index.js';
import { tracker } from '../services/tracker/index.js';

/** An incident may own any fire, however small and old. */
const hasListings = async (state: StateReader): Promise<boolean> =>
  (await newestListingAt(state)) !== undefined;

// prettier-ignore
export async function buildTopology(boundaries: Boundaries, options: ScorerOptions, log: Log): Promise<Topology> {
  const rule = watchRule(options, log);
  return [
    node({ name: 'ingest',     from: 'raw',        to: ['detections', 'deadLetters'], partition: 'any',      stage: ingest(boundaries) }),
    node({ name: 'aggregator', from: 'detections', to: ['countyTotals'],              partition: 'county',   stage: aggregator(), gathers: true }),
    node({ name: 'tracker',    from: 'detections', to: ['fires', 'sightings'],        partition: 'landmass', stage: together(tracker(hasListings), 'fires', observer(() => rule().knownHeat)) }),
    node({ name: 'registrar',  from: 'incidents',  to: ['sightings'],                 partition: 'single',   stage: registrar() }),
    node({ name: 'scorer',     from: 'sightings',  to: ['alerts'],                    partition: 'single',   stage: scorer(boundaries, rule, options) }),
    node({ name: 'notifier',   from: 'alerts',     to: [],                            partition: 'single',   stage: notifier() }),
  ];
}
