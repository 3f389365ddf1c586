import { Type } from 'typebox';
import type { Outlook } from '../../../lib/domain/outlooks/outlook.js';
import type { Entry, Wildfire } from '../../../lib/domain/wildfires/wildfire.js';
import { UsageError } from '../../../lib/support/errors.js';
import { MS_PER_DAY, isoOfMs, parseDayRange } from '../../../lib/support/time.js';
import { weatherOf } from '../../poller/index.js';
import { pixelsOf } from '../../tracker/index.js';
import {
  asOf,
  complexesOf,
  findWildfire,
  findWildfires,
  follow,
  membersOf,
  passesOf,
  wildfireOfFire,
} from '../../wildfires/index.js';
import { FirePixels } from '../answers/fires.js';
import { WildfireDetail, type WildfireFeature } from '../answers/wildfires.js';
import type { Routes } from '../context.js';
import { GEOJSON, USUAL_LIMIT, paging, sendFeatures } from '../feature-list.js';
import { missingFires } from '../missing-fires.js';
import { nearFilter, parseNear } from '../places.js';
import { dateRange, failures, optionalText, placeFilter, query, simulatedMark } from '../shapes.js';
import { passRank, thinned } from '../thin.js';
import { listOrFile, sendSheet, sheetFields } from '../wildfire-download.js';
import { describeWildfires, perimeterFeature, type WildfireView } from '../wildfire-features.js';
import { predictionsOf, timelineOfWildfire } from '../wildfire-heat.js';
import { WILDFIRE_ORDERS, searchWildfires } from '../wildfire-search.js';

const tags = ['wildfires'];
const params = Type.Object({
  id: Type.String({ description: "A wildfire's, an incident's or a fire's, of any time", maxLength: 200 }),
});
const gaveWay = { 308: Type.Null({ description: 'It has proved to be another wildfire, or a part of one' }) };

const routes: Routes = (app, context) => {
  const { state } = context.runtime;

  async function wildfireOf(id: string, as?: 'fire'): Promise<Wildfire> {
    const wildfire = (as && (await wildfireOfFire(state, id))) ?? (await findWildfire(state, id));
    if (!wildfire) throw new UsageError(`There is no wildfire "${id}".`, 'not_found');
    return wildfire;
  }

  /** The history under an id that has given way to this wildfire, and then its own. */
  async function historyUnder(
    formerId: string | undefined,
    wildfire: Wildfire,
  ): Promise<Entry[] | undefined> {
    const followed = formerId === undefined ? undefined : await follow(state, formerId);
    return followed?.wildfire.id === wildfire.id ? followed.history : undefined;
  }

  const outlookOf = (wildfire: Wildfire, at: number): Promise<Outlook | null> =>
    context.predictor.forecaster.outlookOf(state, wildfire, at);

  async function describe(
    ids: readonly string[],
    view: WildfireView,
    withOutlooks = false,
  ): Promise<WildfireFeature[]> {
    const found = await findWildfires(state, ids);
    const features = await describeWildfires(context, found, view);
    for (const [at, { properties }] of withOutlooks ? features.entries() : [])
      properties.outlook = await outlookOf(found[at], view.asOf);
    return features;
  }

  app.get(
    '/v1/wildfires',
    {
      schema: {
        tags,
        summary: 'Wildfires as GeoJSON or as a download, or the sums of their acres',
        description:
          'Those that burned on the given days, or else those that are not out. A search by name or ids covers all days.',
        querystring: query({
          ...dateRange,
          ...placeFilter,
          bbox: optionalText('west,south,east,north around their centres'),
          ...nearFilter,
          name: optionalText('Any part of the name, or of a former one'),
          ids: Type.Optional(Type.String({ description: 'Only these, with commas', maxLength: 8000 })),
          kind: optionalText(
            'One or more of wildfire, prescribed, unlisted and complex, with commas. Default: all but complex.',
          ),
          unrecorded: Type.Optional(
            Type.Boolean({
              description: 'Adds the small unlisted fires of loaded history, which have no record. Slower.',
            }),
          ),
          status: optionalText('One or more of burning, quiet and out, with commas'),
          min_acres: Type.Optional(Type.Number({ minimum: 0 })),
          max_acres: Type.Optional(Type.Number({ minimum: 0 })),
          sort: Type.Optional(
            Type.Enum(WILDFIRE_ORDERS, {
              description:
                'concern puts the burning, growing and uncontained first; growth goes by the fastest day. ' +
                'Default: distance with near, size with dates, else concern.',
            }),
          ),
          geometry: Type.Optional(Type.Enum(['outline', 'point'], { default: 'outline' })),
          outlook: Type.Optional(
            Type.Boolean({ description: 'Adds where each may reach, as in GET /v1/wildfires/:id. Slower.' }),
          ),
          ...paging,
          ...sheetFields,
        }),
        response: { 200: listOrFile, ...failures },
      },
    },
    async ({ query: asked }, reply) => {
      const at = await asOf(state, context.clock());
      const view = { asOf: at, asPoints: asked.geometry === 'point', near: parseNear(asked) };
      if (asked.format ?? asked.by) return sendSheet(context, asked, view, reply);
      const days = (asked.from ?? asked.to) ? parseDayRange(asked) : { from: Math.floor(at / MS_PER_DAY) };
      return sendFeatures(
        reply,
        await searchWildfires(context, { limit: USUAL_LIMIT, ...asked }, view),
        (ids) => describe(ids, view, asked.outlook),
        { as_of: isoOfMs(at), missing_fires: await missingFires(state, days) },
      );
    },
  );

  app.get(
    '/v1/wildfires/:id',
    {
      schema: {
        tags,
        summary: 'One wildfire as a GeoJSON feature, with its history, outlook and official perimeter',
        params,
        querystring: query({
          near: nearFilter.near,
          as: Type.Optional(
            Type.Enum(['fire'], {
              description:
                'Goes to the wildfire that this fire is named for now, and not to the one that its first heat proved to be',
            }),
          ),
          formerly: optionalText(
            'An id that gave way to this one. The history then begins with what was known under it.',
          ),
        }),
        response: { 200: WildfireDetail, ...gaveWay, ...failures },
      },
    },
    async ({ params: { id }, query: { as, ...asked } }, reply) => {
      const near = parseNear(asked);
      const wildfire = await wildfireOf(id, as);
      if (wildfire.id !== id) {
        const former = await historyUnder(id, wildfire);
        const isOther = former && JSON.stringify(former) !== JSON.stringify(wildfire.history);
        const search = new URLSearchParams({ ...asked, ...(isOther && { formerly: id }) }).toString();
        return reply.redirect(`/v1/wildfires/${wildfire.id}${search && `?${search}`}`, 308);
      }
      const at = await asOf(state, context.clock());
      const [feature] = await describeWildfires(context, [wildfire], { asOf: at, near });
      const history = (await historyUnder(asked.formerly, wildfire)) ?? wildfire.history;
      const subject = { fire_id: feature.properties.fire_ids.at(0), incident_id: wildfire.listing?.id };
      return reply.type(GEOJSON).send({
        ...feature,
        properties: {
          ...feature.properties,
          as_of: isoOfMs(at),
          history: history.map((entry) => ({ ...entry, at: isoOfMs(entry.at) })),
          member_ids: (await membersOf(state, wildfire)).map((member) => member.id),
          complex_id: (await complexesOf(state, [wildfire])).at(0)?.id ?? null,
          timeline: await timelineOfWildfire(state, wildfire),
          ...(await predictionsOf(context, wildfire, feature.properties)),
          outlook: await outlookOf(wildfire, at),
          perimeter: await perimeterFeature(state, wildfire),
          weather: await weatherOf(state, subject, context.clock()),
        },
      });
    },
  );

  app.get(
    '/v1/wildfires/:id/pixels',
    {
      schema: {
        tags,
        summary: "Where each pass saw a wildfire's own ground, to play back its growth",
        params,
        response: { 200: FirePixels, ...gaveWay, ...failures },
      },
    },
    async ({ params: { id } }, reply) => {
      const wildfire = await wildfireOf(id);
      if (wildfire.id !== id) return reply.redirect(`/v1/wildfires/${wildfire.id}/pixels`, 308);
      const passes = pixelsOf(await passesOf(state, wildfire));
      return { passes: thinned(passes, passRank(passes.length)), ...simulatedMark(context) };
    },
  );
};

export default routes;
