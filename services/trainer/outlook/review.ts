// Each block of days is judged by a model that was trained without it, through the polygons that the service gives.
import { fireDaysOf, scoreOutlooks, tableOfBands } from '../../../lib/ml/backtest/index.js';
import type { FireDay, OutlookScores, Sightings } from '../../../lib/ml/backtest/index.js';
import type { Situation } from '../../../lib/domain/outlooks/situation.js';
import type { Model } from '../../../lib/ml/models/index.js';
import { MS_PER_DAY, isoOfDay, parseDay } from '../../../lib/support/time.js';
import { forecast } from '../../outlooks/index.js';
import type { Review } from '../builder.js';
import { markdownTable } from '../markdown.js';
import { trainModel, type Trained } from '../train.js';
import { isJudged } from './examples.js';

export interface Study {
  situations: Situation[];
  seen: Sightings;
}

/** `to` is the first day past the block. */
function judge({ situations, seen }: Study, model: Model, from: number, to: number): FireDay[] {
  const looks = situations.filter(
    (one) =>
      isJudged(one) && one.kind === 'wildfire' && one.now >= from * MS_PER_DAY && one.now < to * MS_PER_DAY,
  );
  return [...new Set(looks.map(({ now }) => now))].filter(seen.shows).flatMap((time) => {
    const then = looks.filter(({ now }) => now === time);
    return fireDaysOf(
      then,
      then.flatMap((one) => forecast(one, model)?.features ?? []),
      seen,
    );
  });
}

async function trainedWithout(
  { recipe, frame, trainRows }: Trained,
  from: number,
  to: number,
): Promise<Model> {
  const days = frame.column('day').numbers;
  const last = trainRows.reduce((most, row) => Math.max(most, days[row]), 0);
  const without = {
    ...recipe,
    derive: { ...recipe.derive, is_held: `day >= ${from} && day < ${to}` },
    // An example's day ahead reaches into the next day.
    where: `day <= ${last} && (is_held || day < ${from - 1} || day >= ${to + 1})`,
    split: { time: 'is_held', testFrom: 1 },
    refit: false,
  };
  return (await trainModel(without, frame)).judged;
}

function tableOf(scores: OutlookScores): string {
  const { fire_days, burned } = scores;
  return `${fire_days} fire-days, on which ${burned} cells burned.\n\n${markdownTable(...tableOfBands(scores))}`;
}

/** `starts` are the first days of the earlier blocks. The last block is that of the test rows. */
export async function reviewOf(trained: Trained, study: Study, starts: unknown): Promise<Review> {
  const days = trained.frame.column('day').numbers;
  const testFrom = Math.floor(trained.testRows.reduce((least, row) => Math.min(least, days[row]), Infinity));
  const edges = (starts === undefined ? [] : [starts].flat()).map((day: unknown) =>
    parseDay(String(day), 'input.options.blocks'),
  );
  const blocks: Record<string, OutlookScores> = {};
  const earlier: FireDay[] = [];
  for (const [at, from] of edges.entries()) {
    const to = Math.min(edges.at(at + 1) ?? Infinity, testFrom);
    if (!days.some((day) => day >= from && day < to)) continue;
    const fireDays = judge(study, await trainedWithout(trained, from, to), from, to);
    blocks[`${isoOfDay(from)} to ${isoOfDay(to - 1)}`] = scoreOutlooks(fireDays);
    earlier.push(...fireDays);
  }
  const [last, pooled] = [
    scoreOutlooks(judge(study, trained.judged, testFrom, Infinity)),
    scoreOutlooks(earlier),
  ];
  const byBlock = markdownTable(
    ['The widest zone', ...tableOfBands(pooled)[0].slice(1)],
    Object.entries(blocks).map(([name, scores]) => [name, ...tableOfBands(scores)[1][1].slice(1)]),
  );
  return {
    metrics: { outlooks: { last_block: last, earlier_blocks: pooled, blocks } },
    sections: {
      [`The zones from ${isoOfDay(testFrom)} on, by a model of the days before`]: tableOf(last),
      ...(earlier.length > 0 && {
        'The zones of the earlier blocks, each by a model of the others': `${tableOf(pooled)}\n\n${byBlock}`,
      }),
    },
  };
}
