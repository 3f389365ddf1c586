// Judges the model by what matters: the alerts that it would have raised.
import { percent, scoreAlerts, type Figures, type RaisedAlert } from '../../../lib/ml/backtest/index.js';
import { loadLandGrid } from '../../../lib/ml/land-grid-file.js';
import type { Model } from '../../../lib/ml/models/index.js';
import { MS_PER_DAY, isoOfDay } from '../../../lib/support/time.js';
import { modelRule, pixelRule, type Extras, type Policy, type Rule } from '../../scorer/index.js';
import type { Review } from '../builder.js';
import { markdownTable, type TableCell } from '../markdown.js';
import type { Trained } from '../train.js';
import { reliabilityOf, trainedWithout } from './blocks.js';
import type { Days } from './options.js';
import { play } from './recording.js';
import type { Study, View } from './study.js';

const THRESHOLDS = [0.3, 0.4, 0.5, 0.6, 0.8];

const VIEW_NAMES: Record<View, string> = {
  listed: 'polar, GOES and listings',
  all: 'polar and GOES',
  'listed polar': 'polar and listings',
  polar: 'polar alone',
  goes: 'GOES alone',
};

/** Fires that began before a block still burn in it, and its own are listed and told for weeks after. */
const WARM_UP_DAYS = 14;
const AFTERMATH_DAYS = 30;

function tableOf(first: string, rows: Record<string, Figures>): string {
  const header = [
    'Large fires',
    'Forecasts',
    'Told',
    'Early',
    'Surely early',
    'Precision',
    'Median lead (h)',
    'False a day',
  ];
  const cells = (figures: Figures): TableCell[] => [
    figures.large_fires,
    figures.alerts,
    percent(figures.told),
    percent(figures.early),
    percent(figures.surely_early),
    percent(figures.precision),
    figures.median_lead_hours?.toFixed(1),
    figures.false_alerts_per_day.toFixed(1),
  ];
  return markdownTable(
    [first, ...header],
    Object.entries(rows).map(([name, figures]) => [name, ...cells(figures)]),
  );
}

const span = ({ from, to }: Days): string => `${isoOfDay(from)} to ${isoOfDay(to)}`;

const policyText = ({ threshold, thresholdWithoutFeed = threshold }: Policy): string =>
  `a threshold of ${threshold} (${thresholdWithoutFeed} without listings)`;

/** Plays the study's views to rules, a block at a time. */
class Judge {
  constructor(private readonly study: Study) {}

  ruleOf(model: Model, policy: Policy): Rule {
    const extras: Extras = { ...this.study.background, ...policy, version: 1 };
    return modelRule({ ...model, extras: { ...extras } }, loadLandGrid());
  }

  /** Those that have detections in the block. */
  viewsOf({ from, to }: Days): View[] {
    const isInside = (ms: number): boolean => ms >= from * MS_PER_DAY && ms < (to + 1) * MS_PER_DAY;
    return (Object.keys(VIEW_NAMES) as View[]).filter((view) =>
      this.study.views[view]?.some(({ now, sightings }) => sightings[0].fire && isInside(now)),
    );
  }

  async figures(rule: Rule, view: View, days: Days): Promise<Figures> {
    const { views, incidents, polls } = this.study;
    const [start, end] = [days.from - WARM_UP_DAYS, days.to + AFTERMATH_DAYS].map((day) => day * MS_PER_DAY);
    const alerts: RaisedAlert[] = await play(
      (views[view] ?? []).filter(({ now }) => now >= start && now < end),
      rule,
    );
    const { figures } = scoreAlerts(alerts, incidents, days, polls);
    // A fire that was burning when the record of listings began has that as its time of listing.
    const isRecorded = incidents.some(({ listedAt }) => listedAt < (days.to + 1) * MS_PER_DAY);
    return isRecorded ? figures : { ...figures, early: null, surely_early: null, median_lead_hours: null };
  }

  async methods(rule: Rule, days: Days): Promise<Record<string, Figures>> {
    const rows: Record<string, Figures> = {};
    const views = this.viewsOf(days);
    for (const view of views) rows[`Model, ${VIEW_NAMES[view]}`] = await this.figures(rule, view, days);
    for (const view of views.filter((view) => view === 'all' || view === 'polar'))
      rows[`Pixel rule, ${VIEW_NAMES[view]}`] = await this.figures(pixelRule, view, days);
    return rows;
  }
}

export async function reviewOf(trained: Trained, study: Study): Promise<Review> {
  const { judgedWith, savedWith, chosenOn, judgedOn, leftOut } = study.options;
  const judge = new Judge(study);
  const rule = judge.ruleOf(trained.judged, judgedWith);
  const judged = await judge.methods(rule, judgedOn);
  const spare: Record<string, Record<string, Figures>> = {};
  for (const days of leftOut)
    if (judge.viewsOf(days).length > 0) spare[span(days)] = await judge.methods(rule, days);

  const blocks: Record<string, Figures> = {};
  const models: [Days, Model][] = [];
  for (const days of chosenOn.filter((block) => judge.viewsOf(block).length > 0)) {
    const model = await trainedWithout(trained, days);
    if (!model) continue;
    models.push([days, model]);
    for (const view of judge.viewsOf(days).filter((view) => view === 'listed' || view === 'all'))
      blocks[`${span(days)}, ${VIEW_NAMES[view]}`] = await judge.figures(
        judge.ruleOf(model, judgedWith),
        view,
        days,
      );
  }
  const [fullest = 'all'] = judge.viewsOf(judgedOn);
  const traded: Record<string, Figures> = {};
  for (const threshold of THRESHOLDS)
    traded[threshold.toFixed(2)] = await judge.figures(
      judge.ruleOf(trained.judged, { ...judgedWith, threshold, thresholdWithoutFeed: threshold }),
      fullest,
      judgedOn,
    );
  const reliability = reliabilityOf(trained, [
    ...models,
    ...[judgedOn, ...leftOut].map((days): [Days, Model] => [days, trained.judged]),
  ]);

  const extras: Extras = { ...study.background, ...savedWith, version: 1 };
  return {
    extras: { ...extras },
    metrics: { alerts: { judged, left_out: spare, chosen_on: blocks, thresholds: traded, reliability } },
    sections: {
      Alerts: [
        `These figures are of the model as trained without the days below, with ${policyText(judgedWith)}. ` +
          'docs/alerts.md defines them.',
        `Large fires discovered ${span(judgedOn)}:`,
        tableOf('Method', judged),
        ...Object.entries(spare).flatMap(([days, rows]) => [`${days}:`, tableOf('Method', rows)]),
        `What a threshold trades, ${span(judgedOn)}, with ${VIEW_NAMES[fullest]}:`,
        tableOf('Threshold', traded),
      ].join('\n\n'),
      'The blocks that it was chosen on': [
        'Each is judged by a model trained without it. Features and threshold were chosen on these figures.',
        tableOf('Block', blocks),
      ].join('\n\n'),
      Reliability: [
        'Every block above, by the model that had not seen it. A fire or incident counts once in each range that its ' +
          'probability passed through while it could have opened.',
        markdownTable(
          ['Stated', 'Listings', 'Fires', 'Mean stated', 'Became large'],
          reliability.map((row) => [
            row.range,
            row.listings ? 'with' : 'without',
            row.fires,
            percent(row.stated),
            percent(row.observed),
          ]),
        ),
      ].join('\n\n'),
      'The saved model': `It is trained on all days, and alerts with ${policyText(savedWith)}.`,
    },
  };
}
