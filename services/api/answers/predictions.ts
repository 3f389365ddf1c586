import { Type, type Static } from 'typebox';
import { nullable, open } from '../shapes.js';

export const SizeClassShape = Type.Object(
  {
    probabilities: Type.Record(Type.String(), Type.Number(), { description: 'Of the NWCG classes A to G' }),
    likeliest: Type.String(),
    model_version: Type.String(),
  },
  { description: 'The size class in which it will end, given its size so far and its `probability`' },
);

export const NextDayShape = Type.Object({
  frp_mw: Type.Number({
    description: 'Polar FRP, summed over the next 24 hours: a typical figure, below the mean',
  }),
  low_mw: nullable(
    Type.Number({ description: 'With `high_mw`, an 80% range. Null from a model without one.' }),
  ),
  high_mw: nullable(Type.Number()),
  last_24h_frp_mw: Type.Number(),
  model_version: Type.String(),
});

export const CountyPredictionShape = open({
  geoid: Type.String(),
  name: Type.String(),
  state: Type.String(),
  fires: Type.Integer({ description: 'Open fires, most of which was seen in this county' }),
  next_day_frp_mw: Type.Number({
    description:
      'The sum of their `next_day.frp_mw`. It ranks counties, and mostly falls short of the total.',
  }),
  last_24h_frp_mw: Type.Number({ description: 'The same sum over the last 24 hours' }),
  model_version: Type.String(),
});

export type CountyPrediction = Static<typeof CountyPredictionShape>;
export type SizeClass = Static<typeof SizeClassShape>;
export type NextDay = Static<typeof NextDayShape>;
