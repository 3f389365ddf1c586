import type { Log } from '../../../lib/support/log.js';
import { WatchedModel, frameOf, predict, type Model } from '../../../lib/ml/models/index.js';
import { compareText } from '../../../lib/support/sorted.js';
import type { StateReader } from '../../../lib/runtime/store/table.js';
import { minuteOfMs, type Clock } from '../../../lib/support/time.js';
import type { TotalsRow } from '../../aggregator/index.js';
import { Forecaster } from '../../outlooks/index.js';
import { GAP_MINUTES, firesBurning, isActive, type FoundFire } from '../../tracker/index.js';
import {
  MONTH_COLUMNS,
  NEXT_DAY_COLUMNS,
  SIZE_COLUMNS,
  monthExample,
  nextDayExample,
  sizeExample,
} from './examples.js';
import { rangeOf, rangesIn } from './range.js';
import { SIZE_CLASSES, conditioned, type KnownSize } from './size-class.js';

interface SizePrediction {
  probabilities: Record<string, number>;
  likeliest: string;
  model_version: string;
}

interface NextDayPrediction {
  frp_mw: number;
  low_mw: number | null;
  high_mw: number | null;
  last_24h_frp_mw: number;
  model_version: string;
}

interface MonthPrediction {
  fire_intensity: number;
  model_version: string;
}

interface CountyPrediction {
  geoid: string;
  fires: number;
  next_day_frp_mw: number;
  last_24h_frp_mw: number;
  model_version: string;
}

/** No model's FRP may be negative, whatever it was trained to do. */
const megawatts = (value: number): number => Math.round(Math.max(0, value) * 10) / 10;

/** XGBoost knows its classes by number alone. */
function checkSizeClasses({ classes = [], name }: Model): void {
  if (classes.every((label, index) => label === SIZE_CLASSES[index] || label === String(index))) return;
  throw new Error(
    `${name} cannot give size classes: its classes are ${classes.join(', ')}, not A to G in order.`,
  );
}

export async function openFires(state: StateReader, now: number): Promise<FoundFire[]> {
  const fires: FoundFire[] = [];
  const minute = minuteOfMs(now);
  for await (const found of firesBurning(state, { fromMinute: minute - GAP_MINUTES, toMinute: Infinity })) {
    if (isActive(found.fire, now)) fires.push(found);
  }
  return fires;
}

/** Applies models to what the API is about to answer with. Nothing is stored, so a new model shows at once. */
export class Predictor {
  readonly models: readonly WatchedModel[];
  readonly forecaster: Forecaster;
  private readonly size: WatchedModel;
  private readonly nextDay: WatchedModel;
  private readonly month: WatchedModel;

  constructor({ models: folder }: { models?: string }, log: Log, clock?: Clock) {
    const common = { folder, log, clock, classCount: 0 };
    this.size = new WatchedModel('fire-size-live', {
      ...common,
      columns: SIZE_COLUMNS,
      classCount: SIZE_CLASSES.length,
      check: checkSizeClasses,
    });
    this.nextDay = new WatchedModel('next-day-intensity', { ...common, columns: NEXT_DAY_COLUMNS });
    this.month = new WatchedModel('county-intensity', { ...common, columns: MONTH_COLUMNS });
    this.forecaster = new Forecaster({ models: folder }, log, clock);
    this.models = [this.size, this.nextDay, this.month, this.forecaster.model];
    // A broken file should be reported at the start, not at the first request.
    for (const model of this.models) model.current();
  }

  /** Further properties for each fire, given what is `known` of each. A closed fire has no next day. */
  forFires(
    fires: readonly FoundFire[],
    now: number,
    known: readonly KnownSize[],
  ): { size_class: SizePrediction | null; next_day: NextDayPrediction | null }[] {
    const sizes = this.sizesOf(fires, known, now);
    const nextDays = this.nextDaysOf(
      fires.filter(({ fire }) => isActive(fire, now)),
      now,
    );
    return fires.map((found, index) => ({
      size_class: sizes.at(index) ?? null,
      next_day: nextDays.get(found) ?? null,
    }));
  }

  /** Further fields for each county-month that has all of the terrain and weather columns. */
  forMonths(rows: readonly TotalsRow[]): { predicted_intensity?: MonthPrediction }[] {
    const model = this.month.current();
    const known = rows.filter(({ conditions }) => conditions && !Object.values(conditions).includes(null));
    if (!model) return rows.map(() => ({}));
    const { values } = predict(model, frameOf(known.map(monthExample), MONTH_COLUMNS));
    const fieldsOf = (
      row: TotalsRow,
      index: number,
    ): [TotalsRow, { predicted_intensity: MonthPrediction }] => [
      row,
      { predicted_intensity: { fire_intensity: megawatts(values[index]), model_version: model.version } },
    ];
    const fields = new Map(known.map(fieldsOf));
    return rows.map((row) => fields.get(row) ?? {});
  }

  /** The open fires' next day, largest first. A fire counts in the county where most of it was seen. */
  async forCounties(state: StateReader, now: number): Promise<CountyPrediction[]> {
    const counties = new Map<string, CountyPrediction>();
    for (const [{ fire }, { frp_mw, last_24h_frp_mw, model_version }] of this.nextDaysOf(
      await openFires(state, now),
      now,
    )) {
      const [geoid] = fire.geoids;
      const before = counties.get(geoid);
      counties.set(geoid, {
        geoid,
        fires: (before?.fires ?? 0) + 1,
        next_day_frp_mw: megawatts((before?.next_day_frp_mw ?? 0) + frp_mw),
        last_24h_frp_mw: megawatts((before?.last_24h_frp_mw ?? 0) + last_24h_frp_mw),
        model_version,
      });
    }
    return [...counties.values()].sort(
      (a, b) => b.next_day_frp_mw - a.next_day_frp_mw || compareText(a.geoid, b.geoid),
    );
  }

  private sizesOf(fires: readonly FoundFire[], known: readonly KnownSize[], now: number): SizePrediction[] {
    const model = this.size.current();
    if (!model) return [];
    const { values, width } = predict(
      model,
      frameOf(
        fires.map(({ fire }) => sizeExample(fire)),
        SIZE_COLUMNS,
      ),
    );
    return fires.map(({ fire }, row) => {
      // A closed fire keeps its last probability, which was of growth that did not come.
      const probability = isActive(fire, now) ? known[row].probability : null;
      const odds = conditioned(values.subarray(row * width, (row + 1) * width), {
        ...known[row],
        probability,
      });
      return {
        probabilities: Object.fromEntries(
          SIZE_CLASSES.map((name, index) => [name, Math.round(odds[index] * 1e5) / 1e5]),
        ),
        likeliest: SIZE_CLASSES[odds.indexOf(Math.max(...odds))],
        model_version: model.version,
      };
    });
  }

  private nextDaysOf(fires: readonly FoundFire[], now: number): Map<FoundFire, NextDayPrediction> {
    const model = this.nextDay.current();
    if (!model) return new Map();
    const examples = fires.map((found) => nextDayExample(found, now));
    const { values } = predict(model, frameOf(examples, NEXT_DAY_COLUMNS));
    const ranges = rangesIn(model.extras);
    const predictionOf = (row: number): NextDayPrediction => {
      const [low = null, high = null] = ranges
        ? rangeOf(ranges, Math.max(0, values[row])).map(megawatts)
        : [];
      return {
        frp_mw: megawatts(values[row]),
        low_mw: low,
        high_mw: high,
        last_24h_frp_mw: megawatts(examples[row].frp_24h_mw),
        model_version: model.version,
      };
    };
    return new Map(fires.map((found, row) => [found, predictionOf(row)]));
  }
}
