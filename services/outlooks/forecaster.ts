import { setImmediate } from 'node:timers/promises';
import { FEATURES, groundOf, type Ground } from '../../lib/domain/outlooks/features.js';
import type { Outlook } from '../../lib/domain/outlooks/outlook.js';
import type { Situation } from '../../lib/domain/outlooks/situation.js';
import { zonesOf } from '../../lib/domain/outlooks/zones.js';
import { sumOf } from '../../lib/domain/wildfires/describe.js';
import type { Wildfire } from '../../lib/domain/wildfires/wildfire.js';
import { frameOfColumns, type Frame } from '../../lib/ml/models/frame.js';
import { WatchedModel, outputColumn, predict, type Model } from '../../lib/ml/models/index.js';
import type { StateReader } from '../../lib/runtime/store/table.js';
import { messageOf } from '../../lib/support/errors.js';
import type { Log } from '../../lib/support/log.js';
import { MS_PER_HOUR, isoOfMs, type Clock } from '../../lib/support/time.js';
import { groupOf, hasOutlook, situationOf } from './situation.js';

export const MODEL_NAME = 'outlook';

/** More than burn on a busy day of summer. */
const MOST_KEPT = 1000;

function frameAt({ features }: Ground, nodes: Int32Array): Frame {
  const columns = FEATURES.map((name) => {
    const [numbers, valueAt] = [new Float64Array(nodes.length), features[name]];
    for (let at = 0; at < nodes.length; at++) numbers[at] = valueAt(nodes[at]);
    return [name, { numbers }] as const;
  });
  return frameOfColumns(nodes.length, new Map(columns));
}

/** Null without recent heat. Its zones bear the first of the situation's ids. */
export function forecast(situation: Situation, model: Model): Outlook | null {
  const ground = groundOf(situation);
  if (!ground) return null;
  const [issued_at, wildfire_id] = [isoOfMs(situation.now), situation.wildfireIds[0]];
  const zones = zonesOf(ground, (nodes) => outputColumn(predict(model, frameAt(ground, nodes)), 1));
  return {
    type: 'FeatureCollection',
    issued_at,
    model_version: model.version,
    features: zones.map(({ chance, geometry }) => ({
      type: 'Feature',
      geometry,
      properties: { chance, wildfire_id, issued_at },
    })),
  };
}

/** Changes with any new, revised or removed heat, with the listing, and by the hour as heat grows old. */
const stampOf = ({ now, kind, containment, passes }: Situation, { version }: Model): string =>
  [
    ...[version, Math.floor(now / MS_PER_HOUR), kind, containment],
    sumOf(passes, ({ minute, frpKw }) => minute + frpKw),
    sumOf(passes, ({ cells }) => sumOf(cells, (cell) => cell)),
  ].join();

/**
 * Works an outlook out when it is asked for, from stored state, and keeps it until that changes. So no stage waits
 * for one, and any process that can read the state gives the same.
 */
export class Forecaster {
  readonly model: WatchedModel;
  private readonly kept = new Map<string, { stamp: string; outlook: Outlook | null }>();

  constructor(
    { models: folder }: { models?: string },
    private readonly log: Log,
    clock?: Clock,
  ) {
    this.model = new WatchedModel(MODEL_NAME, { folder, log, clock, columns: FEATURES, classCount: 2 });
  }

  /** Null where nothing is known: the wildfire has no recent heat, or there is no model. */
  async outlookOf(state: StateReader, wildfire: Wildfire, now: number): Promise<Outlook | null> {
    const model = hasOutlook(wildfire, now) && this.model.current();
    if (!model) return null;
    const situation = await situationOf(state, await groupOf(state, wildfire), now);
    const [key, stamp] = [situation.wildfireIds.join(), stampOf(situation, model)];
    let entry = this.kept.get(key);
    if (entry?.stamp !== stamp) {
      // Rows and alerts that are waiting go first.
      await setImmediate();
      entry = { stamp, outlook: this.attempt(situation, model) };
    }
    this.kept.delete(key);
    this.kept.set(key, entry);
    if (this.kept.size > MOST_KEPT) this.kept.delete(this.kept.keys().next().value!);
    const { outlook } = entry;
    return (
      outlook && {
        ...outlook,
        features: outlook.features.map((zone) => ({
          ...zone,
          properties: { ...zone.properties, wildfire_id: wildfire.id },
        })),
      }
    );
  }

  /** A model's fault must not hold back the message, or the answer, that the outlook was for. */
  private attempt(situation: Situation, model: Model): Outlook | null {
    try {
      return forecast(situation, model);
    } catch (error) {
      this.log.warn(`Wildfire ${situation.wildfireIds[0]} has no outlook. ${messageOf(error)}`);
      return null;
    }
  }
}
