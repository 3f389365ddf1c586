import type { FeatureCollection } from 'geojson';
import { topology } from 'topojson-server';
import type { Boundaries } from '../../../lib/domain/counties/boundaries.js';
import type { Routes } from '../context.js';
import { fixedAnswer } from '../fixed-answer.js';

/** Steps across the boundaries' extent: at most 400 m, which thins a full-detail file to what a map can show. */
const GRID_STEPS = 100_000;

function topoJsonOf({ shapes }: Boundaries): Buffer {
  const counties: FeatureCollection = {
    type: 'FeatureCollection',
    features: shapes.map(({ geoid, name, state, polygons }) => ({
      type: 'Feature',
      id: geoid,
      properties: { name, state },
      geometry: { type: 'MultiPolygon', coordinates: polygons },
    })),
  };
  return Buffer.from(JSON.stringify(topology({ counties }, GRID_STEPS)));
}

const routes: Routes = (app, { boundaries }) => {
  app.get(
    '/v1/boundaries',
    {
      schema: {
        tags: ['totals'],
        summary: 'The county boundaries in use, as TopoJSON',
        description:
          'One object, `counties`. Each has its GEOID as `id`, and `name` and `state`. Rounded for drawing.',
      },
    },
    fixedAnswer('application/json; charset=utf-8', 'no-cache', () => topoJsonOf(boundaries)),
  );
};

export default routes;
