import { isDeepStrictEqual } from 'node:util';
import { incidentId } from '../../../lib/domain/incidents/id.js';
import { isRecord } from '../../../lib/formats/read/index.js';
import { perimeterShapeOf, perimeters, type Perimeter } from '../../registrar/index.js';
import { FeedError, type Feed } from '../feed.js';
import { lackOf, pagesOf, type Layer } from './layer.js';

const LAYER: Omit<Layer, 'base'> = {
  service: 'WFIGS_Interagency_Perimeters_Current',
  fields: {
    needed: ['poly_GISAcres', 'poly_PolygonDateTime'],
    others: ['poly_IRWINID', 'attr_IrwinID', 'poly_DateCurrent'],
  },
  // To about 100 m, which makes the reply a thirtieth of the size.
  parameters: { maxAllowableOffset: '0.001', geometryPrecision: '4' },
};

/** NIFC renews perimeters a third as often as incidents. */
const INTERVALS = 3;

const numberOf = (value: unknown): number | null => (typeof value === 'number' ? value : null);
const acresOf = (value: unknown): number | null => (typeof value === 'number' && value >= 0 ? value : null);
const timeOf = (value: unknown): number | null =>
  Number.isNaN(new Date(numberOf(value) ?? NaN).getTime()) ? null : numberOf(value);

/** Undefined if it names no incident, or is too small to keep a shape. */
function entryOf(feature: unknown): [id: string, perimeter: Perimeter] | undefined {
  if (!isRecord(feature) || !isRecord(feature.properties)) return undefined;
  const { poly_IRWINID, attr_IrwinID, poly_GISAcres, poly_PolygonDateTime, poly_DateCurrent } =
    feature.properties;
  const [id, geometry] = [attr_IrwinID ?? poly_IRWINID, perimeterShapeOf(feature.geometry)];
  if (typeof id !== 'string' || !geometry) return undefined;
  const mapped_at = timeOf(poly_PolygonDateTime) ?? timeOf(poly_DateCurrent);
  return [incidentId(id), { geometry, acres: acresOf(poly_GISAcres), mapped_at }];
}

/** One request for all costs the shared quota less than one for each fire, and works before any is linked. */
export function perimeterFeed(base: string, pollSeconds: number): Feed {
  return {
    name: 'wfigs-perimeters',
    title: 'Official perimeters, from NIFC WFIGS',
    intervalSeconds: INTERVALS * pollSeconds,
    async poll(context) {
      const newest = new Map<string, Perimeter>();
      let given = 0;
      let lacking: string[] = [];
      for await (const { features, absent } of pagesOf(context, { base, ...LAYER })) {
        if (absent.length > 0) lacking = absent;
        given += features.length;
        for (const [id, perimeter] of features.map(entryOf).filter((entry) => entry !== undefined))
          if ((perimeter.mapped_at ?? 0) >= (newest.get(id)?.mapped_at ?? 0)) newest.set(id, perimeter);
      }
      if (given > 0 && newest.size === 0)
        throw new FeedError(
          'no feature of the reply has a polygon, and an id in attr_IrwinID or poly_IRWINID',
        );
      await context.runtime.update(async (state) => {
        const stored = await state.getMany(perimeters, [...newest.keys()]);
        [...newest].forEach(([id, perimeter], index) => {
          if (!isDeepStrictEqual(perimeter, stored[index])) state.put(perimeters, id, perimeter);
        });
      });
      const times = [...newest.values()].flatMap(({ mapped_at }) => mapped_at ?? []);
      if (times.length > 0) context.status.dataAt = Math.min(context.clock(), Math.max(...times));
      if (lacking.length > 0) throw new FeedError(lackOf(lacking));
    },
  };
}
