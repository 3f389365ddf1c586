import { Type, type Static } from 'typebox';
import { UsageError } from '../../../lib/support/errors.js';
import { MS_PER_HOUR, isoOfMs } from '../../../lib/support/time.js';
import { Extents, endMute, mutesInForce, parseChannels, startMute, type Mute } from '../../notifier/index.js';
import { findWildfire } from '../../wildfires/index.js';
import { ChannelShape, MuteShape } from '../answers/messages.js';
import type { Routes } from '../context.js';
import { leadsTo } from '../log-filters.js';
import { failures, optionalText, query } from '../shapes.js';

const MOST_HOURS = 720;
const BODY_BYTES = 4096;
const ZONED_TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)$/;

const subject = {
  channel: Type.String({ maxLength: 200 }),
  wildfire_id: Type.String({ minLength: 1, maxLength: 200, description: 'Any id that it has had' }),
};

const common = { tags: ['alerts'], security: [{}, { token: [] }] as Record<string, string[]>[] };
const config = { needsWriteAccess: true };

function endOf({ hours, until }: { hours?: number; until?: string }, now: number): number {
  if ((hours === undefined) === (until === undefined)) throw new UsageError('Give either hours or until.');
  if (until !== undefined && (!ZONED_TIME.test(until) || Number.isNaN(Date.parse(until))))
    throw new UsageError('until must be a time with its zone, such as 2026-07-16T07:00:00Z.');
  const end = until === undefined ? now + (hours ?? 0) * MS_PER_HOUR : Date.parse(until);
  if (end > now && end <= now + MOST_HOURS * MS_PER_HOUR) return end;
  throw new UsageError(`A mute must end in the future, and within ${MOST_HOURS} hours.`);
}

const routes: Routes = (app, { runtime, settings, directory, clock, mode }) => {
  const { state } = runtime;
  const extents = new Extents();
  // The demo shows private routes to all, and its config's channels are real.
  const channels = async (): ReturnType<typeof parseChannels> =>
    mode === 'simulated' ? [] : parseChannels(settings, directory);

  async function shown({ channel, wildfireId, at, until }: Mute): Promise<Static<typeof MuteShape>> {
    const { id = wildfireId, name = null } = (await findWildfire(state, wildfireId)) ?? {};
    return { channel, wildfire_id: id, name, created_at: isoOfMs(at), until: isoOfMs(until) };
  }

  async function matching({
    channel,
    wildfire_id,
  }: {
    channel?: string;
    wildfire_id?: string;
  }): Promise<Mute[]> {
    const isOfWildfire = wildfire_id === undefined ? undefined : await leadsTo(state, wildfire_id);
    // A mute covers all that burns together.
    const group = wildfire_id === undefined ? undefined : (await findWildfire(state, wildfire_id))?.together;
    const found: Mute[] = [];
    for (const mute of await mutesInForce(state, clock())) {
      const covers =
        !isOfWildfire ||
        group?.wildfire_ids.includes(mute.wildfireId) ||
        (await isOfWildfire([mute.wildfireId]));
      if (covers && (channel ?? mute.channel) === mute.channel) found.push(mute);
    }
    return found;
  }

  app.addHook('onSend', async (_, reply) => void reply.header('cache-control', 'private, no-store'));

  app.get(
    '/v1/channels',
    {
      schema: {
        ...common,
        summary: "The config's channels, without their addresses, for those who may write",
        response: {
          200: Type.Array(ChannelShape),
          ...failures,
        },
      },
      config,
    },
    async () =>
      (await channels()).map(({ name, type, areas }) => ({
        name,
        type,
        watch_areas: areas.map((area) => area.name).filter(Boolean),
      })),
  );

  app.get(
    '/v1/mutes',
    {
      schema: {
        ...common,
        summary: 'The mutes in force, for those who may write',
        querystring: query({
          channel: optionalText('Only those of this channel'),
          wildfire_id: optionalText('Only those that cover this wildfire'),
        }),
        response: { 200: Type.Array(MuteShape), ...failures },
      },
      config,
    },
    async ({ query: asked }) => Promise.all((await matching(asked)).map(shown)),
  );

  app.post(
    '/v1/mutes',
    {
      schema: {
        ...common,
        summary: 'Mute a wildfire for a channel, for a time',
        body: query({
          ...subject,
          hours: Type.Optional(Type.Number({ description: `Up to ${MOST_HOURS}` })),
          until: optionalText('In place of hours: a time with its zone'),
        }),
        response: { 201: MuteShape, ...failures },
      },
      bodyLimit: BODY_BYTES,
    },
    async ({ body }, reply) => {
      const now = clock();
      const until = endOf(body, now);
      const listener = (await channels()).find(({ name }) => name === body.channel);
      if (!listener) throw new UsageError('The config has no such channel. See /v1/channels.', 'not_found');
      const wildfire = await findWildfire(state, body.wildfire_id);
      if (!wildfire) throw new UsageError('There is no such wildfire.', 'not_found');
      if (wildfire.kind === 'complex') throw new UsageError('A complex has no messages. Mute its wildfires.');
      const mute = await runtime.update((own) =>
        startMute(own, listener, wildfire, until, { state: own, directory, now, mode, extents }),
      );
      return reply.code(201).send(await shown(mute));
    },
  );

  app.delete(
    '/v1/mutes',
    { schema: { ...common, summary: 'End a mute', querystring: query(subject) } },
    async ({ query: asked }, reply) => {
      const found = await matching(asked);
      if (found.length === 0)
        throw new UsageError('That wildfire is not muted for that channel.', 'not_found');
      await runtime.update((own) => found.forEach((mute) => endMute(own, mute)));
      return reply.code(204).send();
    },
  );
};

export default routes;
