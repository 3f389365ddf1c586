// poller ────────────┐                           ┌─ aggregator ── county totals ─────────────┐
// POST, raw topic ───┼─ ingest ── detections ────┤                                           ├─ api
// backfill, replay ──┘                           └─ tracker ── fires ── scorer ── alerts ────┴─ notifier
import type { Boundaries } from '../lib/domain/counties/boundaries.js';
import { CountyDirectory } from '../lib/domain/counties/directory.js';
import type { Log } from '../lib/support/log.js';
import { node, type Topology } from '../lib/runtime/stage.js';
import { aggregator } from '../services/aggregator/index.js';
import { ingest } from '../services/ingest/index.js';
import { notifier } from '../services/notifier/index.js';
import { scorer, type ScorerOptions } from '../services/scorer/index.js';
import { tracker } from '../services/tracker/index.js';

// prettier-ignore
export async function buildTopology(boundaries: Boundaries, options: ScorerOptions, log: Log): Promise<Topology> {
  const counties = new CountyDirectory(boundaries.shapes);
  return [
    node({ name: 'ingest',     from: 'raw',        to: ['detections', 'deadLetters'], partition: 'any',      stage: ingest(boundaries) }),
    node({ name: 'aggregator', from: 'detections', to: ['countyTotals'],              partition: 'county',   stage: aggregator() }),
    node({ name: 'tracker',    from: 'detections', to: ['fires'],                     partition: 'landmass', stage: tracker() }),
    node({ name: 'scorer',     from: 'fires',      to: ['alerts'],                    partition: 'single',   stage: await scorer(counties, options, log) }),
    node({ name: 'notifier',   from: 'alerts',     to: [],                            partition: 'single',   stage: notifier() }),
  ];
}
