import { AsyncLocalStorage } from 'node:async_hooks';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Runtime } from '../../../lib/runtime/runtime.js';
import type { StateReader } from '../../../lib/runtime/store/table.js';
import { HttpError } from '../errors.js';

const visits = new WeakMap<FastifyRequest, Visit>();
const current = new AsyncLocalStorage<AbortSignal>();

/** The life of one request. It is over once the answer is sent or the client has left, and its work has ended. */
export class Visit {
  private readonly controller = new AbortController();
  /** Aborts if the client leaves before it has the whole answer. */
  readonly signal: AbortSignal = this.controller.signal;
  private readonly cleanups: (() => unknown)[] = [];
  /** The connection, and any work under way. */
  private open = 1;

  constructor(request: FastifyRequest, { raw: response }: FastifyReply) {
    visits.set(request, this);
    const { socket } = request.raw;
    const finish = (): void => {
      response.off('finish', finish).off('close', leave);
      socket.off('close', leave);
      this.close();
    };
    const leave = (): void => {
      this.controller.abort(new HttpError(499, 'client_left', 'The client has left.'));
      finish();
    };
    response.on('finish', finish).on('close', leave);
    // An answer that waits behind another on one connection never hears that it has closed.
    socket.on('close', leave);
  }

  static of(request: FastifyRequest): Visit {
    return visits.get(request)!;
  }

  /** Runs `work` so that its reads of state fail once the client has left. */
  async run<Result>(work: () => Result): Promise<Awaited<Result>> {
    this.open++;
    try {
      return await current.run(this.signal, work);
    } finally {
      this.close();
    }
  }

  whenOver(cleanup: () => unknown): void {
    this.cleanups.push(cleanup);
  }

  private close(): void {
    if (--this.open === 0) for (const cleanup of this.cleanups.splice(0)) cleanup();
  }
}

/** The runtime as routes get it. Every long request reads state as it goes, so none needs a check of its own. */
export function stoppingWithClients(runtime: Runtime): Runtime {
  const stored = async (): Promise<StateReader> => {
    current.getStore()?.throwIfAborted();
    return runtime.state;
  };
  return {
    kind: runtime.kind,
    state: {
      get: async (table, key) => (await stored()).get(table, key),
      getMany: async (table, keys) => (await stored()).getMany(table, keys),
      scan: async (table, range) => (await stored()).scan(table, range),
    },
    submit: (intake) => runtime.submit(intake),
    publish: (messages) => runtime.publish(messages),
    update: (work) => runtime.update(work),
    onAlerts: (listener) => runtime.onAlerts(listener),
    checkReady: () => runtime.checkReady(),
    close: () => runtime.close(),
  };
}
