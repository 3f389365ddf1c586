import { Type } from 'typebox';
import { alertsAfter, alertsBefore, type LoggedAlert } from '../../notifier/index.js';
import { resolveHeads } from '../../tracker/index.js';
import { findWildfire } from '../../wildfires/index.js';
import { storyOf } from '../../scorer/index.js';
import type { Routes } from '../context.js';
import { leadsTo, spanOfDays } from '../log-filters.js';
import { dateRange, failures, nullable, open, optionalText, placeFilter, query } from '../shapes.js';

const Alert = open({
  id: Type.String({ description: 'The same however often the alert is delivered' }),
  opening_id: Type.String({ description: "The id of the fire's large-fire alert" }),
  sequence: Type.Integer({ description: 'Its place in the log, from 1' }),
  kind: Type.String({ description: "large-fire opens a fire's alerts" }),
  raised_at: Type.String(),
  wildfire_id: Type.String({ description: 'The wildfire that it is about, by the id that it had then' }),
  fire_id: Type.String(),
  latitude: Type.Number(),
  longitude: Type.Number(),
  geoid: Type.String(),
  geoids: Type.Array(Type.String()),
  county: Type.String(),
  state: Type.String(),
  place: Type.String(),
  probability: nullable(Type.Number({ description: 'The chance of reaching 1,000 acres' })),
  pixels: Type.Integer(),
  area_km2: Type.Number(),
  reasons: Type.Array(Type.String()),
  model: Type.String(),
  link: Type.String(),
  mode: Type.String({ description: 'live, replay or simulated' }),
});

const sequence = { minimum: 0, maximum: Number.MAX_SAFE_INTEGER - 1 };
const CHUNK = 500;

const routes: Routes = (app, { runtime, directory }) => {
  /** An alert names its fire by the id that it had then. */
  async function ofFire(alerts: LoggedAlert[], id: string): Promise<LoggedAlert[]> {
    const current = await resolveHeads(runtime.state, new Set([id, ...alerts.map((alert) => alert.fire_id)]));
    return alerts.filter(
      (alert) => current.has(id) && current.get(alert.fire_id)?.id === current.get(id)?.id,
    );
  }

  /** Those under any id that leads to the wildfire, and those of a story that it has taken over. */
  async function wildfireTest(id: string): Promise<(alert: LoggedAlert) => Promise<boolean>> {
    const isOwn = await leadsTo(runtime.state, id);
    const story = await storyOf(runtime.state, (await findWildfire(runtime.state, id))?.id ?? id);
    return async (alert) => alert.opening_id === story?.openingId || isOwn([alert.wildfire_id]);
  }

  app.get(
    '/v1/alerts',
    {
      schema: {
        tags: ['alerts'],
        summary: 'Alerts, newest first',
        querystring: query({
          ...placeFilter,
          ...dateRange,
          kind: optionalText('Only alerts of this kind'),
          fire_id: Type.Optional(
            Type.String({
              pattern: '^[\\w-]{1,40}$',
              description: 'Only those of this fire and of fires merged with it',
            }),
          ),
          wildfire_id: optionalText('Only those of this wildfire, under any id that it has had'),
          before: Type.Optional(
            Type.Integer({ ...sequence, description: 'Only those before this sequence number' }),
          ),
          after: Type.Optional(
            Type.Integer({ ...sequence, description: 'Only those after this sequence number, oldest first' }),
          ),
          limit: Type.Integer({ minimum: 1, maximum: 10_000, default: 1000 }),
        }),
        response: { 200: Type.Array(Alert), ...failures },
      },
    },
    async ({ query: { kind, fire_id, wildfire_id, before, after, limit, from, to, ...place } }) => {
      const prefix = directory.prefixOf(place);
      const days = spanOfDays({ from, to });
      const isOfWildfire = wildfire_id === undefined ? undefined : await wildfireTest(wildfire_id);
      const found: LoggedAlert[] = [];
      for (let cursor = after ?? before; found.length < limit;) {
        const chunk =
          after === undefined
            ? await alertsBefore(runtime.state, cursor, CHUNK)
            : await alertsAfter(runtime.state, cursor ?? after, CHUNK);
        const wanted = chunk.filter(
          (alert) =>
            alert.sequence < (before ?? Infinity) &&
            (prefix === '' || alert.geoids.some((geoid) => geoid.startsWith(prefix))) &&
            days.holds(alert.raised_at) &&
            (kind ?? alert.kind) === alert.kind,
        );
        for (const alert of fire_id === undefined ? wanted : await ofFire(wanted, fire_id))
          if (!isOfWildfire || (await isOfWildfire(alert))) found.push(alert);
        if (chunk.length < CHUNK) break;
        cursor = chunk[CHUNK - 1].sequence;
      }
      return found.slice(0, limit);
    },
  );
};

export default routes;
