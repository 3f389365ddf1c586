import { Type } from 'typebox';
import { CountyPredictionShape } from '../answers/predictions.js';
import type { Routes } from '../context.js';
import { failures, nullable, placeFilter, query, simulatedMark } from '../shapes.js';

const tags = ['predictions'];

const ModelStatus = Type.Object({
  name: Type.String(),
  version: nullable(Type.String()),
  refused: Type.Boolean({ description: 'Its newest file is not in use. The log says why.' }),
});

const routes: Routes = (app, context) => {
  const { runtime, directory, predictor, clock } = context;

  app.get(
    '/v1/predictions/counties',
    {
      schema: {
        tags,
        summary: "The next 24 hours' FRP of each county's open fires, largest first",
        querystring: query(placeFilter),
        response: { 200: Type.Array(CountyPredictionShape), ...failures },
      },
    },
    async ({ query: place }) => {
      const prefix = directory.prefixOf(place);
      const predictions = await predictor.forCounties(runtime.state, clock());
      return predictions
        .filter(({ geoid }) => geoid.startsWith(prefix))
        .map((prediction) => {
          const { geoid, name, state } = directory.get(prediction.geoid);
          return { ...{ geoid, name, state }, ...prediction, ...simulatedMark(context) };
        });
    },
  );

  app.get(
    '/v1/models',
    {
      schema: {
        tags,
        summary: 'The versions of the models behind the predictions',
        response: { 200: Type.Array(ModelStatus) },
      },
    },
    () =>
      predictor.models.map((model) => ({
        name: model.name,
        version: model.current()?.version ?? null,
        refused: model.refusal !== undefined,
      })),
  );
};

export default routes;
