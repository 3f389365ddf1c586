import { Type, type Static } from 'typebox';
import { nullable } from '../shapes.js';

const time = nullable(Type.String());
export const Source = Type.Object({
  name: Type.String(),
  title: Type.String(),
  kind: Type.Enum(['detections', 'other']),
  status: Type.Enum(['waiting', 'ok', 'failing']),
  error: nullable(Type.String()),
  last_attempt_at: time,
  last_success_at: time,
  newest_detection_at: time,
  age_seconds: nullable(
    Type.Number({ description: "Of the newest detection, or of another source's newest data" }),
  ),
  satellites: Type.Array(
    Type.Object({ name: Type.String(), newest_detection_at: Type.String(), age_seconds: Type.Number() }),
  ),
  missing: Type.Array(
    Type.Object({
      part: Type.String({ description: 'A region of the source' }),
      from: Type.String(),
      to: Type.String(),
      retrying: Type.Boolean({ description: 'False once the source no longer offers that time' }),
    }),
    { description: 'What the source has not delivered, of the last 30 days' },
  ),
  behind_pruning: nullable(
    Type.Object(
      { rows: Type.Integer(), at: Type.String() },
      { description: 'Its last reply with rows from before the last pruning, which form no fires' },
    ),
  ),
});

export const MissingFires = Type.Object(
  { days: Type.Integer(), first_day: Type.String(), last_day: Type.String(), message: Type.String() },
  { description: 'Only while some days have totals without their fires' },
);

export const Status = Type.Object({
  version: Type.String(),
  runtime: Type.Enum(['embedded', 'cluster']),
  simulated: Type.Boolean(),
  now: Type.String({ description: "The service's clock" }),
  clock_ahead_seconds: Type.Number({
    description: "How far that is ahead of the sources' servers: negative if behind, 0 within 10 minutes",
  }),
  first_day: time,
  last_day: time,
  missing_fires: Type.Optional(MissingFires),
  boundaries: Type.String(),
  writes: Type.Enum(['open', 'token', 'closed']),
  notice: Type.String(),
});

export type MissingFires = Static<typeof MissingFires>;
export type Source = Static<typeof Source>;
export type Status = Static<typeof Status>;
