import { Counter, Histogram, type Registry } from 'prom-client';
import type { Outputs, Receipt } from './stage.js';

const OUTCOMES = ['accepted', 'duplicate', 'outside', 'rejected'] as const;

/** What both runtimes report about their stages. */
export class PipelineMetrics {
  private readonly rows: Counter<'outcome'>;
  private readonly alerts: Counter<'kind'>;
  private readonly duration: Histogram<'stage'>;

  constructor(registry: Registry) {
    const registers = [registry];
    this.rows = new Counter({
      name: 'emberline_rows_total',
      help: 'Rows read, by what became of them',
      labelNames: ['outcome'],
      registers,
    });
    this.alerts = new Counter({
      name: 'emberline_alerts_total',
      help: 'Alerts raised, by kind',
      labelNames: ['kind'],
      registers,
    });
    this.duration = new Histogram({
      name: 'emberline_stage_duration_seconds',
      help: 'Time that a stage took over one batch',
      labelNames: ['stage'],
      buckets: [0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10],
      registers,
    });
    // A series must exist before its first event, or a rate over it misses that event.
    for (const outcome of OUTCOMES) this.rows.inc({ outcome }, 0);
    this.alerts.inc({ kind: 'large-fire' }, 0);
  }

  /** Like `committed`, called once the batch is durable. */
  took(stage: string, seconds: number): void {
    this.duration.observe({ stage }, seconds);
  }

  /** Counts work once it is durable. */
  committed(receipt: Receipt, outputs: Outputs): void {
    for (const outcome of OUTCOMES) this.rows.inc({ outcome }, receipt[outcome]);
    for (const { kind } of outputs.alerts ?? []) this.alerts.inc({ kind });
  }
}
