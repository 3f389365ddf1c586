// Judges the model by what matters: the alerts that it would have raised.
import { percent } from '../../../lib/ml/backtest/index.js';
import { loadLandGrid } from '../../../lib/ml/land-grid-file.js';
import type { Model } from '../../../lib/ml/models/index.js';
import { MS_PER_DAY } from '../../../lib/support/time.js';
import {
  modelRule,
  pixelRule,
  type Extras,
  type Policy,
  type Rule,
  type Subject,
} from '../../scorer/index.js';
import type { Review } from '../builder.js';
import { markdownTable } from '../markdown.js';
import type { Trained } from '../train.js';
import { reliabilityOf, trainedWithout } from './blocks.js';
import { dampingFor, scored, type Scored, type Stated } from './calibration.js';
import { dayOf, isWithin, type Days } from './options.js';
import { around, play } from './recording.js';
import type { Study, View } from './study.js';
import { dampingText, rowOf, span, tableOf, type Row } from './tables.js';

const THRESHOLDS = [0.5, 0.7];

const VIEW_NAMES: Record<View, string> = {
  listed: 'polar, GOES and listings',
  all: 'polar and GOES',
  'listed polar': 'polar and listings',
  polar: 'polar alone',
  goes: 'GOES alone',
};

const policyText = (policy: Required<Policy>): string =>
  `a threshold of ${policy.threshold}, damped so that ${dampingText(policy.damping)} (without listings, ` +
  `${policy.thresholdWithoutFeed} and ${policy.dampingWithoutFeed.slope})`;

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

  /** Judges each wildfire by the model of the block in which it began, so that one play serves all blocks. */
  byBlock(models: readonly [Days, Model][], otherwise: Model, policy: Policy): Rule {
    const rules = models.map(([, model]) => this.ruleOf(model, policy));
    const rest = this.ruleOf(otherwise, policy);
    const ruleFor = ({ wildfire: { listing, firstSeenAt } }: Subject): Rule => {
      const began = dayOf(listing?.discovered_at ?? firstSeenAt ?? 0);
      return rules[models.findIndex(([days]) => isWithin(began, [days]))] ?? rest;
    };
    const judge: Rule['judge'] = (subjects, circumstances) =>
      [...new Set(subjects.map(ruleFor))]
        .flatMap((rule) =>
          rule.judge(
            subjects.filter((subject) => ruleFor(subject) === rule),
            circumstances,
          ),
        )
        .sort((a, b) => subjects.indexOf(a.subject) - subjects.indexOf(b.subject));
    return { ...rest, judge };
  }

  /** One trial for each of the blocks in which the view has detections. */
  async trials(rule: Rule, view: View, blocks: readonly Days[]): Promise<Trial[]> {
    const { views, incidents, polls } = this.study;
    const seen = blocks.filter((days) => this.viewsOf(days).includes(view));
    const alerts = await play(around(views[view] ?? [], seen), rule);
    return seen.map((days) => {
      const score = scored(alerts, incidents, days, polls);
      // A fire that was burning when the record of listings began has that as its time of listing.
      const isRecorded = incidents.some(({ listedAt }) => listedAt < (days.to + 1) * MS_PER_DAY);
      return {
        view,
        days,
        score: isRecorded ? score : { ...score, early: null, surely_early: null, median_lead_hours: null },
      };
    });
  }
}

const isListed = (view: View): boolean => view.startsWith('listed');

/** A view's alerts in one block. */
interface Trial {
  days: Days;
  view: View;
  score: Scored;
}

/** The policy, damped so that the trials with every satellite would have stated no more than came true. */
function calibrated(policy: Policy, trials: readonly Trial[]): Required<Policy> {
  const { threshold, thresholdWithoutFeed = threshold } = policy;
  const of = (wanted: View): Stated[] =>
    trials.flatMap(({ view, score }) => (view === wanted ? score.forecasts : []));
  return {
    threshold,
    thresholdWithoutFeed,
    damping: dampingFor(of('listed'), threshold),
    dampingWithoutFeed: dampingFor(of('all'), thresholdWithoutFeed),
  };
}

export async function reviewOf(trained: Trained, study: Study): Promise<Review> {
  const { judgedWith, savedWith, chosenOn, judgedOn, leftOut } = study.options;
  const judge = new Judge(study);
  const models: [Days, Model][] = [];
  for (const days of chosenOn.filter((block) => judge.viewsOf(block).length > 0)) {
    const model = await trainedWithout(trained, days);
    if (model) models.push([days, model]);
  }
  const [chosen, held] = [models.map(([days]) => days), [judgedOn, ...leftOut]];
  // Damping starts at the threshold, so it changes no opening, and can be applied afterwards.
  const undamped = judge.byBlock(models, trained.judged, judgedWith);
  const trials: Trial[] = [];
  for (const view of Object.keys(VIEW_NAMES) as View[])
    trials.push(
      ...(await judge.trials(
        undamped,
        view,
        view === 'listed' || view === 'all' ? [...chosen, ...held] : held,
      )),
    );
  const baselines = await judge.trials(pixelRule, 'all', held);
  const within = (list: Trial[], blocks: Days[]): Trial[] =>
    blocks.flatMap((block) => list.filter(({ days }) => days === block));
  const policy = calibrated(judgedWith, within(trials, chosen));
  const saved = calibrated(savedWith, trials);

  const rowsOf = (list: Trial[], title: (days: Days) => string): Record<string, Row> =>
    Object.fromEntries(
      list.map(({ days, view, score }) => [
        `${title(days)}, ${VIEW_NAMES[view]}`,
        rowOf(score, isListed(view) ? policy.damping : policy.dampingWithoutFeed),
      ]),
    );
  const methods = (days: Days): Record<string, Row> => ({
    ...rowsOf(within(trials, [days]), () => 'Model'),
    ...rowsOf(within(baselines, [days]), () => 'Pixel rule'),
  });
  const blocks = rowsOf(within(trials, chosen), span);
  const judged = methods(judgedOn);
  const spare = Object.fromEntries(
    leftOut.filter((days) => judge.viewsOf(days).length > 0).map((days) => [span(days), methods(days)]),
  );
  const [fullest = 'all'] = judge.viewsOf(judgedOn);
  const traded: Record<string, Row> = {};
  for (const threshold of THRESHOLDS) {
    const rule = judge.ruleOf(trained.judged, { ...policy, threshold, thresholdWithoutFeed: threshold });
    for (const { score } of await judge.trials(rule, fullest, [judgedOn]))
      traded[threshold.toFixed(2)] = rowOf(score);
  }
  const reliability = reliabilityOf(trained, [
    ...models,
    ...held.map((days): [Days, Model] => [days, trained.judged]),
  ]);

  const extras: Extras = { ...study.background, ...saved, version: 1 };
  return {
    extras: { ...extras },
    metrics: { alerts: { judged, left_out: spare, chosen_on: blocks, thresholds: traded, reliability } },
    sections: {
      Alerts: [
        `These figures are of the model as trained without the days below, with ${policyText(policy)}. ` +
          'The damping comes from the blocks that it was chosen on. docs/alerts.md defines the figures.',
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
          'probability passed through while it could have opened. These chances are not damped.',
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
      'The saved model': `It is trained on all days, holds the listing model ${study.background.listingModel?.version}, and alerts with ${policyText(saved)}. That damping comes from every block above.`,
    },
  };
}
