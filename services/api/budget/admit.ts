import type { FastifyRequest } from 'fastify';
import type { Share } from '../../../lib/support/pool.js';
import type { ApiContext, App } from '../context.js';
import { Budget } from './budget.js';
import { MIB, SMALL_MIB, costOf } from './costs.js';
import { Visit } from './visit.js';

declare module 'fastify' {
  interface FastifyInstance {
    budget: Budget;
  }
}

/** A client that takes nothing of its answer for this long is cut off, since it holds a part of the budget. */
const STALL_MS = 60_000;

/** Has every route that is added from now on wait for its part of the memory budget, and stop with its client. */
export function admitRequests(app: App, { settings, registry }: ApiContext): void {
  const budget = new Budget(settings.requestMemoryMb * MIB, Math.ceil(settings.maxBodyMb * MIB), registry);
  const shares = new WeakMap<FastifyRequest, Share>();
  app.decorate('budget', budget);
  app.addHook('onRequest', async (request, reply) => void new Visit(request, reply));

  async function admit(request: FastifyRequest, visit: Visit): Promise<void> {
    const cost = costOf(request);
    if (cost === 0) return;
    const lane =
      `${cost <= SMALL_MIB ? 'small' : 'large'}-${request.body === undefined ? 'read' : 'write'}` as const;
    const share = await budget.take(lane, cost * MIB, visit.signal);
    shares.set(request, share);
    visit.whenOver(() => share.release());
  }

  app.addHook('onRoute', (route) => {
    const { handler } = route;
    route.handler = function (request, reply) {
      const visit = Visit.of(request);
      return visit.run(async () => {
        await admit(request, visit);
        const answer = handler.call(this, request, reply);
        // A handler that returns nothing sends its answer itself, perhaps later. Fastify would take a promise
        // of nothing for an empty answer.
        return answer === undefined ? reply : answer;
      });
    };
  });

  app.addHook('onSend', async (request, { raw: response }, payload) => {
    const share = shares.get(request);
    if (!share) return;
    // A finished answer takes only its own size, however slowly it is read.
    if (typeof payload === 'string' || Buffer.isBuffer(payload)) share.release(payload.length);
    // A request made within the process has no connection that could stall.
    if (response.socket?.setTimeout)
      response.setTimeout(STALL_MS, () => response.writableLength > 0 && response.destroy());
  });
}
