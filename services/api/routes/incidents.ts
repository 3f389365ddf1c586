import { Type } from 'typebox';
import { geoidText } from '../../../lib/domain/detections/codes.js';
import { CountyLocator, NO_COUNTY } from '../../../lib/domain/counties/locator.js';
import { UsageError } from '../../../lib/support/errors.js';
import { weatherOf } from '../../poller/index.js';
import { findIncidents } from '../../registrar/index.js';
import { IncidentDetail, IncidentList } from '../answers/incidents.js';
import type { Routes } from '../context.js';
import { GEOJSON, paging, sendFeatures } from '../feature-list.js';
import { describeIncidents, type IncidentView } from '../incident-features.js';
import { INCIDENT_ORDERS, searchIncidents } from '../incident-search.js';
import { nearFilter, nearQuery, parseNear, type Near } from '../places.js';
import { dateRange, failures, optionalText, placeFilter, query } from '../shapes.js';
import { perimeterFeature } from '../wildfire-features.js';

const tags = ['incidents'];

const routes: Routes = (app, context) => {
  const { state } = context.runtime;
  let locator: CountyLocator | undefined;

  const viewFrom = (near: Near | undefined): IncidentView => ({
    near,
    countyOf({ latitude, longitude }) {
      const geoid = (locator ??= new CountyLocator(context.boundaries)).locate(latitude, longitude);
      return geoid === NO_COUNTY ? undefined : context.directory.get(geoidText(geoid));
    },
  });

  app.get(
    '/v1/incidents',
    {
      schema: {
        tags,
        summary: 'Officially listed incidents as GeoJSON, with or without heat',
        description:
          'Those current on the given days, or else at the newest listing. A search by name covers all days.',
        querystring: query({
          ...dateRange,
          ...placeFilter,
          bbox: optionalText('west,south,east,north around their origins'),
          ...nearFilter,
          name: optionalText('Any part of the name'),
          type: optionalText(
            'One or more of WF (wildfire), CX (complex) and RX (prescribed burn), with commas',
          ),
          min_acres: Type.Optional(Type.Number({ minimum: 0 })),
          heat: Type.Optional(Type.Boolean({ description: 'Whether satellites have seen it' })),
          sort: Type.Optional(
            Type.Enum(INCIDENT_ORDERS, { description: 'Default: distance with near, else size' }),
          ),
          ...paging,
        }),
        response: { 200: IncidentList, ...failures },
      },
    },
    async ({ query: asked }, reply) => {
      const view = viewFrom(parseNear(asked));
      return sendFeatures(reply, await searchIncidents(context, asked, view), async (ids) =>
        describeIncidents(context, await findIncidents(state, ids), view),
      );
    },
  );

  app.get(
    '/v1/incidents/:id',
    {
      schema: {
        tags,
        summary: 'One incident as a GeoJSON feature, with its official perimeter',
        params: Type.Object({ id: Type.String() }),
        querystring: query({ near: nearFilter.near }),
        response: {
          200: IncidentDetail,
          308: Type.Null({ description: 'It is a second record of another incident' }),
          ...failures,
        },
      },
    },
    async ({ params, query: asked }, reply) => {
      const near = parseNear(asked);
      const incident = (await findIncidents(state, [params.id])).at(0);
      if (!incident) throw new UsageError(`There is no incident "${params.id}".`, 'not_found');
      if (incident.id !== params.id)
        return reply.redirect(`/v1/incidents/${incident.id}${nearQuery(near)}`, 308);
      const [feature] = await describeIncidents(context, [incident], viewFrom(near));
      const perimeter = await perimeterFeature(state, { ...feature.properties, listing: incident });
      const subject = { fire_id: feature.properties.fire_id, incident_id: incident.id };
      const weather = await weatherOf(state, subject, context.clock());
      return reply
        .type(GEOJSON)
        .send({ ...feature, properties: { ...feature.properties, perimeter, weather } });
    },
  );
};

export default routes;
