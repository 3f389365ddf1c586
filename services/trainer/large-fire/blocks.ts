// Leaves out whole blocks of time: rows of one week share their weather, and those of one fire much more.
import { daysOf } from '../../../lib/ml/models/dates.js';
import { cellAt, columnOf, frameOfColumns, rowsOf, type Frame } from '../../../lib/ml/models/frame.js';
import { outputColumn, predict, type Model } from '../../../lib/ml/models/index.js';
import { range } from '../../../lib/ml/trees/random.js';
import { trainModel, type Trained } from '../train.js';
import type { Days } from './options.js';

const isIn = (day: number, { from, to }: Days): boolean => day >= from && day < to + 1;

/** Tells the rows that are from the block, or of a large fire discovered in it. */
function blockTest(frame: Frame, days: Days): (row: number) => boolean {
  const [at, eventAt] = ['at', 'event_at'].map((name) => daysOf(frame.column(name), name));
  return (row) => isIn(at[row], days) || isIn(eventAt[row], days);
}

/** The recipe's model, trained on the training rows outside the block. Undefined if those lack a class. */
export async function trainedWithout(
  { recipe, frame, labels, trainRows }: Trained,
  days: Days,
): Promise<Model | undefined> {
  const isHeld = blockTest(frame, days);
  const classes = new Set(trainRows.filter((row) => !isHeld(row)).map((row) => labels.targets[row]));
  if (classes.size < 2 || !trainRows.some(isHeld)) return undefined;
  const own = rowsOf(frame, trainRows);
  const columns = new Map(
    own.names.filter((name) => !(name in (recipe.derive ?? {}))).map((name) => [name, own.column(name)]),
  );
  // The held rows become the test rows, by a time after all others.
  const times = daysOf(own.column('at'), 'at');
  const testFrom = times.reduce((latest, day) => Math.max(latest, day), 0) + 1;
  columns.set(
    'split_at',
    columnOf(own.rows, (row) => (isHeld(trainRows[row]) ? testFrom : times[row])),
  );
  const split = { ...recipe.split, time: 'split_at', testFrom };
  const { judged } = await trainModel({ ...recipe, split, refit: false }, frameOfColumns(own.rows, columns));
  return judged;
}

export interface ReliabilityRow {
  range: string;
  listings: boolean;
  fires: number;
  stated: number;
  observed: number;
}

const EDGES = [0, 0.05, 0.2, 0.4, 0.6, 0.8, 1];

/** Stated probabilities against what came, with every satellite, in blocks that each model had not seen. */
export function reliabilityOf(
  { frame, labels }: Trained,
  blocks: readonly [Days, Model][],
): ReliabilityRow[] {
  const [view, fire, incident, mayOpen] = ['view', 'fire_id', 'incident_id', 'may_open'].map((name) =>
    frame.column(name),
  );
  const eventDays = daysOf(frame.column('event_at'), 'event_at');
  return (['listed', 'all'] as const).flatMap((wanted) => {
    const bins = EDGES.slice(1).map(() => new Map<string, { stated: number; large: number }>());
    for (const [days, model] of blocks) {
      const rows = range(frame.rows).filter(
        (row) => cellAt(view, row) === wanted && mayOpen.numbers[row] === 1 && isIn(eventDays[row], days),
      );
      outputColumn(predict(model, rowsOf(frame, rows)), 1).forEach((stated, at) => {
        const bin = bins[EDGES.findLastIndex((edge) => edge < stated)] ?? bins[0];
        const key = String(cellAt(incident, rows[at]) || cellAt(fire, rows[at]));
        if (!bin.has(key)) bin.set(key, { stated, large: labels.targets[rows[at]] });
      });
    }
    return bins.flatMap((bin, at) => {
      const mean = (field: 'stated' | 'large'): number =>
        [...bin.values()].reduce((sum, one) => sum + one[field], 0) / bin.size;
      const name = `${100 * EDGES[at]} to ${100 * EDGES[at + 1]}%`;
      return bin.size > 0
        ? {
            range: name,
            listings: wanted === 'listed',
            fires: bin.size,
            stated: mean('stated'),
            observed: mean('large'),
          }
        : [];
    });
  });
}
