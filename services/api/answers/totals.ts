import { Type, type Static } from 'typebox';
import { nullable, open } from '../shapes.js';

const simulated = Type.Optional(Type.Literal(true, { description: 'In the demo' }));

export const Total = open({
  geoid: Type.String(),
  name: Type.String(),
  state: Type.String(),
  year: Type.Optional(Type.String({ description: 'When by year' })),
  year_month: Type.Optional(Type.String({ description: 'When by month' })),
  date: Type.Optional(Type.String({ description: 'When by day' })),
  satellite: Type.Optional(Type.String({ description: 'When by satellite' })),
  detections: Type.Integer(),
  fire_intensity: Type.Number({ description: 'Summed fire radiative power, in MW' }),
  peak_frp_mw: Type.Number(),
  suspect_intensity: Type.Number({ description: 'The part of fire_intensity from implausible pixels' }),
  static_intensity: Type.Number({ description: 'The part of fire_intensity from flares and volcanoes' }),
  predicted_intensity: Type.Optional(
    Type.Object(
      { fire_intensity: Type.Number(), model_version: Type.String() },
      { description: 'When by month, for rows that came with terrain and weather' },
    ),
  ),
});

export const Coverage = Type.Object({
  satellites: Type.Array(
    Type.Object({
      satellite: Type.String(),
      days: Type.Integer(),
      spans: Type.Array(Type.Object({ from: Type.String(), to: Type.String() })),
    }),
  ),
  months: Type.Array(
    Type.Object({
      year_month: Type.String(),
      days_covered: Type.Integer({ description: '0 makes the month a gap, not a zero' }),
      days_in_month: Type.Integer(),
    }),
    { description: 'Every month from the first stored to the last' },
  ),
  simulated,
});

export const Unusual = Type.Object({
  year_month: nullable(Type.String({ description: 'Null while nothing is stored' })),
  place: Type.String(),
  fire_intensity: nullable(
    Type.Number({ description: 'On the compared satellites and days; null in a gap' }),
  ),
  rank: nullable(Type.Integer({ description: '1 is the highest; null without another year' })),
  usual: nullable(Type.Number({ description: 'The median of the other years' })),
  multiple: nullable(Type.Number({ description: 'Of the usual; null where that is 0' })),
  years_compared: Type.Integer({ description: 'This one included' }),
  satellites: Type.Array(Type.String()),
  days: Type.Array(Type.Integer(), { description: 'The days of the month that are compared' }),
  years: Type.Array(
    Type.Object({ year: Type.Integer(), fire_intensity: Type.Number(), detections: Type.Integer() }),
  ),
  left_out: Type.Array(Type.Object({ year: Type.Integer(), reason: Type.String() })),
  exclude: Type.Array(Type.String()),
  summary: Type.String({ description: 'The answer in words' }),
  simulated,
});

export const Removal = Type.Object({
  read: Type.Integer(),
  removed: Type.Integer(),
  restored: Type.Integer({ description: 'Stored rows that count again' }),
  absent: Type.Integer({ description: 'Not stored' }),
  pruned: Type.Integer({ description: 'Of pruned days, whose totals are final' }),
  outside: Type.Integer({ description: 'In no US county' }),
  rejected: Type.Integer(),
  dry_run: Type.Boolean(),
  warnings: Type.Optional(Type.Array(Type.String())),
});

export type Total = Static<typeof Total>;
export type Coverage = Static<typeof Coverage>;
export type Unusual = Static<typeof Unusual>;
export type Removal = Static<typeof Removal>;
