import { Type, type Static } from 'typebox';
import { nullable } from '../shapes.js';

const time = nullable(Type.String());
export const Source = Type.Object({
  name: Type.String(),
  title: Type.String(),
  status: Type.Enum(['waiting', 'ok', 'failing']),
  error: nullable(Type.String()),
  last_attempt_at: time,
  last_success_at: time,
  newest_detection_at: time,
  age_seconds: nullable(Type.Number({ description: 'Of the newest detection' })),
  satellites: Type.Array(
    Type.Object({ name: Type.String(), newest_detection_at: Type.String(), age_seconds: Type.Number() }),
  ),
});

export const Status = Type.Object({
  version: Type.String(),
  runtime: Type.Enum(['embedded', 'cluster']),
  simulated: Type.Boolean(),
  now: Type.String({ description: "The service's clock" }),
  first_day: time,
  last_day: time,
  boundaries: Type.String(),
  writes: Type.Enum(['open', 'token', 'closed']),
  notice: Type.String(),
});

export type Source = Static<typeof Source>;
export type Status = Static<typeof Status>;
