// Judges the model by what matters: the alerts that it would have raised.
import { percent, scoreAlerts, type Figures, type RaisedAlert } from '../../../lib/ml/backtest/index.js';
import type { Model } from '../../../lib/ml/models/index.js';
import { MS_PER_DAY, isoOfDay } from '../../../lib/support/time.js';
import {
  Watchlist,
  deservesAlert,
  featuresOf,
  pixelVerdict,
  probabilitiesOf,
  sightingOf,
  type Candidate,
  type Extras,
  type Policy,
} from '../../scorer/index.js';
import type { Review } from '../builder.js';
import { markdownTable, type TableCell } from '../markdown.js';
import type { Trained } from '../train.js';
import type { Days } from './options.js';
import type { Snapshot } from './recording.js';
import type { Study, View } from './study.js';

const THRESHOLDS = [0.3, 0.35, 0.4, 0.45, 0.5, 0.6, 0.8];
const VIEW_NAMES: Record<View, string> = { all: 'polar and GOES', polar: 'polar alone', goes: 'GOES alone' };

/** The opening alerts that the scorer's watchlist gives for these snapshots. */
function openings(
  snapshots: readonly Snapshot[],
  candidateAt: (at: number) => Candidate | undefined,
): RaisedAlert[] {
  const list = new Watchlist();
  const alerts: RaisedAlert[] = [];
  snapshots.forEach(({ now, fire }, at) => {
    list.merge(fire.id, fire.absorbed);
    list.witness(fire.last_detected_at);
    const candidate = candidateAt(at);
    const news = candidate && list.consider(candidate, now);
    if (snapshots[at + 1]?.now !== now) list.passTime(now);
    if (news?.cause !== 'likely') return;
    const { openingId, latitude, longitude, probability } = news.watch;
    alerts.push({
      id: openingId,
      openingId,
      kind: 'large-fire',
      raisedAt: now,
      latitude,
      longitude,
      place: '',
      probability,
    });
  });
  return alerts;
}

function pixelAlerts(snapshots: readonly Snapshot[]): RaisedAlert[] {
  return openings(snapshots, (at) => {
    const { sighting, isLikely } = pixelVerdict(snapshots[at].fire);
    return sighting && { sighting, isLikely };
  });
}

/** Returns what gives the model's alerts under any policy. */
function modelAlerts(
  model: Model,
  { background }: Study,
  all: readonly Snapshot[],
): (policy: Policy) => RaisedAlert[] {
  const burning = all.flatMap(({ evidence }) => evidence ?? []);
  const probabilities = probabilitiesOf(
    model,
    burning.map((evidence) => featuresOf(evidence, background)),
  );
  const probabilityOf = new Map(burning.map((evidence, at) => [evidence, probabilities[at]]));
  return ({ threshold, splinterKm }) =>
    openings(all, (at) => {
      const { fire, evidence } = all[at];
      if (!evidence) return undefined;
      const probability = probabilityOf.get(evidence)!;
      return {
        sighting: sightingOf(fire, evidence, probability),
        isLikely: deservesAlert(evidence, probability, threshold),
        splinterKm,
      };
    });
}

const HEADER = [
  'Large fires',
  'Alerts',
  'Caught',
  'Precision',
  'Early',
  'Median lead (h)',
  'False alerts a day',
];

function tableOf(first: string, rows: Record<string, Figures>): string {
  const cells = (figures: Figures): TableCell[] => [
    figures.large_fires,
    figures.alerts,
    ...[figures.caught, figures.precision, figures.early].map(percent),
    figures.median_lead_hours?.toFixed(1),
    figures.false_alerts_per_day.toFixed(1),
  ];
  return markdownTable(
    [first, ...HEADER],
    Object.entries(rows).map(([name, figures]) => [name, ...cells(figures)]),
  );
}

const span = ({ from, to }: Days): string => `${isoOfDay(from)} to ${isoOfDay(to)}`;

const policyText = ({ threshold, splinterKm }: Policy): string =>
  `a threshold of ${threshold}, and splinters held back within ${splinterKm} km`;

export function reviewOf({ judged, model }: Pick<Trained, 'judged' | 'model'>, study: Study): Review {
  const { options, recordings, incidents, background } = study;
  const { judgedWith, savedWith, chosenOn, judgedOn, leftOut } = options;
  const all = recordings.all ?? [];
  const figures = (alerts: RaisedAlert[], days: Days): Figures =>
    scoreAlerts(alerts, incidents, days).figures;
  function byThreshold(
    of: Model,
    snapshots: Snapshot[],
    policy: Policy,
    days: Days,
  ): Record<string, Figures> {
    const alerts = modelAlerts(of, study, snapshots);
    return Object.fromEntries(
      THRESHOLDS.map((threshold) => [threshold.toFixed(2), figures(alerts({ ...policy, threshold }), days)]),
    );
  }

  const [byModel, byPixels] = [modelAlerts(judged, study, all)(judgedWith), pixelAlerts(all)];
  const later: Record<string, Figures> = {};
  for (const [view, snapshots] of Object.entries(recordings) as [View, Snapshot[]][]) {
    const alerts = view === 'all' ? byModel : modelAlerts(judged, study, snapshots)(judgedWith);
    later[`Model, ${VIEW_NAMES[view]}`] = figures(alerts, judgedOn);
  }
  later['Pixel rule, polar and GOES'] = figures(byPixels, judgedOn);
  if (recordings.polar) later['Pixel rule, polar alone'] = figures(pixelAlerts(recordings.polar), judgedOn);
  const spare = { Model: figures(byModel, leftOut), 'Pixel rule': figures(byPixels, leftOut) };
  const before = all.filter(({ now }) => now < judgedOn.from * MS_PER_DAY);
  const tried = byThreshold(judged, before, judgedWith, chosenOn);
  const bothSpans = { from: chosenOn.from, to: judgedOn.to };
  const saved = byThreshold(model, all, savedWith, bothSpans);

  const extras: Extras = { ...background, ...savedWith, version: 1 };
  return {
    extras: { ...extras },
    metrics: { alerts: { judged: later, left_out: spare, chosen_on: tried, saved_on_training_days: saved } },
    sections: {
      Alerts: [
        `These figures are of the model as trained on what had arrived before ${isoOfDay(judgedOn.from)}, without ` +
          `${span(leftOut)}, with ${policyText(judgedWith)}. docs/alerts.md defines them.`,
        `Large fires discovered ${span(judgedOn)}:`,
        tableOf('Method', later),
        `The days left out, ${span(leftOut)}:`,
        tableOf('Method', spare),
        `The training days on which that threshold was chosen, ${span(chosenOn)}:`,
        tableOf('Threshold', tried),
      ].join('\n\n'),
      'The saved model': [
        `It is trained on all days, and alerts with ${policyText(savedWith)}. Both were chosen on ` +
          `${span(bothSpans)}. It has seen those days, so this table shows what a threshold trades, and is no test.`,
        tableOf('Threshold', saved),
      ].join('\n\n'),
    },
  };
}
