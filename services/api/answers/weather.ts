import { Type, type Static } from 'typebox';
import { nullable } from '../shapes.js';

const measure = nullable(Type.Number());
export const Weather = Type.Object(
  {
    valid_at: Type.String({ description: 'The start of the hour' }),
    fetched_at: Type.String(),
    wind_kmh: measure,
    gust_kmh: measure,
    wind_from_degrees: measure,
    humidity_percent: measure,
    temperature_c: measure,
    red_flag: nullable(
      Type.Object({
        event: Type.Enum(['Red Flag Warning', 'Fire Weather Watch']),
        starts_at: Type.String(),
        ends_at: Type.String(),
        in_effect: Type.Boolean(),
      }),
    ),
  },
  { description: "The National Weather Service's forecast for this hour, while there is an open alert" },
);

export type Weather = Static<typeof Weather>;
