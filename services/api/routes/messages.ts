import { Type } from 'typebox';
import { OUTCOMES, loggedMessages, unsentMessages, type LoggedMessage } from '../../notifier/index.js';
import { MessageShape } from '../answers/messages.js';
import type { Routes } from '../context.js';
import { leadsTo, spanOfDays } from '../log-filters.js';
import { dateRange, failures, optionalText, query } from '../shapes.js';

const routes: Routes = (app, { runtime, settings }) => {
  app.get(
    '/v1/messages',
    {
      schema: {
        tags: ['alerts'],
        summary: 'What each channel is owed and was sent, newest first, for those who may write',
        querystring: query({
          ...dateRange,
          wildfire_id: optionalText('Only those about this wildfire, under any id that it has had'),
          channel: optionalText('Only those of this channel'),
          outcome: Type.Optional(Type.Enum(OUTCOMES)),
          limit: Type.Integer({ minimum: 1, maximum: 10_000, default: 1000 }),
        }),
        security: [{}, { token: [] }],
        response: { 200: Type.Array(MessageShape), ...failures },
      },
      config: { needsWriteAccess: true },
    },
    async ({ query: { wildfire_id, channel, outcome, limit, ...days } }, reply) => {
      const { state } = runtime;
      const { from, to, holds } = spanOfDays(days);
      const isOfWildfire = wildfire_id === undefined ? undefined : await leadsTo(state, wildfire_id);
      const found = new Map<string, LoggedMessage>();
      // One that leaves its outbox between the two reads is given once, with its outcome.
      for (const messages of [await unsentMessages(state, settings.units), loggedMessages(state, from, to)]) {
        let count = 0;
        for await (const message of messages) {
          const isWanted =
            holds(message.at) &&
            (channel ?? message.channel) === message.channel &&
            (outcome ?? message.outcome) === message.outcome &&
            (!isOfWildfire || (await isOfWildfire(message.wildfire_ids)));
          if (isWanted) found.set(`${message.channel}/${message.id}`, message);
          if (isWanted && ++count === limit) break;
        }
      }
      reply.header('cache-control', 'private, no-store');
      return [...found.values()].sort((a, b) => b.at.localeCompare(a.at)).slice(0, limit);
    },
  );
};

export default routes;
