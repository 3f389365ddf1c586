// Judges the listing model by the alerts that it would have raised with no satellite.
import { loadLandGrid } from '../../../lib/ml/land-grid-file.js';
import { loadModel, shippedModelPath } from '../../../lib/ml/models/index.js';
import { InputError } from '../../../lib/support/errors.js';
import { MODEL_NAME, modelRule } from '../../scorer/index.js';
import type { BuildContext, Review } from '../builder.js';
import type { Trained } from '../train.js';
import { dampingFor, scored, type Stated } from './calibration.js';
import { bare, type ListingStudy } from './listings.js';
import { policyOf, spansOf, type Days } from './options.js';
import { around, play } from './recording.js';
import { dampingText, rowOf, span, tableOf, type Row } from './tables.js';

export async function listingReviewOf(
  { judged }: Trained,
  { arrivals, incidents, polls }: ListingStudy,
  { options }: BuildContext,
): Promise<Review> {
  const { threshold } = policyOf(options, 'judgedWith');
  const seasons = spansOf(options, 'judgedOn');
  if (seasons.length === 0) throw new InputError('input.options.judgedOn needs the days to judge on.');
  const whole: Days = {
    from: Math.min(...seasons.map(({ from }) => from)),
    to: Math.max(...seasons.map(({ to }) => to)),
  };
  const shipped = loadModel(shippedModelPath(MODEL_NAME));
  const listingModel = { ...judged, extras: { threshold } };
  const rule = modelRule({ ...shipped, extras: { ...shipped.extras, listingModel } }, loadLandGrid());

  const listed = around(arrivals, [whole]);
  const views = {
    'With cause, landowner and personnel': listed,
    'Without them': listed.map(({ now, sightings }) => ({
      now,
      sightings: sightings.map(({ incident }) => ({ incident: incident && bare(incident) })),
    })),
  };
  const tables: Record<string, Record<string, Row>> = {};
  const forecasts: Stated[] = [];
  for (const [view, played] of Object.entries(views)) {
    const alerts = await play(played, rule);
    const score = (days: Days): ReturnType<typeof scored> => scored(alerts, incidents, days, polls);
    tables[view] = Object.fromEntries([whole, ...seasons].map((days) => [span(days), rowOf(score(days))]));
    forecasts.push(...score(whole).forecasts);
  }
  const damping = dampingFor(forecasts, threshold);
  return {
    extras: { threshold, damping },
    metrics: { alerts: tables },
    sections: {
      Alerts: [
        `From listings alone, by the model as trained without these days, with a threshold of ${threshold} and no damping. docs/alerts.md defines the figures.`,
        ...Object.entries(tables).flatMap(([view, rows]) => [`${view}:`, tableOf('Discovered', rows)]),
      ].join('\n\n'),
      'The saved model': `It is trained on all days. Its chances are damped so that the forecasts above would have stated no more than came true: ${dampingText(damping)}.`,
    },
  };
}
