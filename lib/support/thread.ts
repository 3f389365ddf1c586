import { pathToFileURL } from 'node:url';
import { Piscina } from 'piscina';
import { EmberlineError, InputError, LimitError, UnavailableError, UsageError } from './errors.js';
import { packagePath } from './package.js';

export interface ThreadOptions {
  workerData?: () => unknown;
  /** Room for short-lived objects, which the collector then never has to copy. More is faster. */
  youngMb?: number;
}

export interface Failure {
  /** An index into `KINDS`, or -1. */
  kind: number;
  message: string;
  code?: string;
  stack?: string;
}

type Answer<Reply> = { reply: Reply } | { failure: Failure };

/** An error loses its class on the way between threads, and with it its exit status or HTTP status. */
const KINDS = [UsageError, InputError, LimitError, UnavailableError, EmberlineError];

function describe(error: Error & { code?: string }): Failure {
  const { message, code, stack } = error;
  return { kind: KINDS.findIndex((kind) => error instanceof kind), message, code, stack };
}

function revive({ kind, message, code, stack }: Failure): Error {
  const error = Object.setPrototypeOf(new Error(message), (KINDS[kind] ?? Error).prototype) as Error;
  return Object.assign(error, { code, stack });
}

/** A worker thread that answers calls in their order. It starts at the first, and again if it has died. */
export class Thread<Request, Reply> {
  private pool: Piscina<Request, Answer<Reply>> | undefined;

  /** `script` is a path within the build, of a module whose default export comes from `answering`. */
  constructor(
    private readonly script: string,
    private readonly options: ThreadOptions = {},
  ) {}

  get isStarted(): boolean {
    return this.pool !== undefined;
  }

  async call(request: Request): Promise<Reply> {
    this.pool ??= new Piscina({
      filename: pathToFileURL(packagePath('dist', this.script)).href,
      workerData: this.options.workerData?.(),
      resourceLimits: { maxYoungGenerationSizeMb: this.options.youngMb ?? 24 },
      minThreads: 1,
      maxThreads: 1,
      // Otherwise a call that finds the thread busy goes to the back of the queue.
      stricterFIFO: true,
      // A thread that blocked between calls would never run the timer that ends LMDB's read transaction.
      atomics: 'disabled',
      recordTiming: false,
      // A thread that dies between calls is replaced, and no caller needs to hear of it.
    }).on('error', () => undefined);
    const answer = await this.pool.run(request);
    if ('failure' in answer) throw revive(answer.failure);
    return answer.reply;
  }

  async close(): Promise<void> {
    await this.pool?.destroy();
  }
}

const lastCalls = new Map<string, Promise<unknown>>();

/** Starts a thread for one call. Calls to one script take turns, so that their memory is bounded, and then freed. */
export function callOnce<Request, Reply>(script: string, request: Request): Promise<Reply> {
  const thread = new Thread<Request, Reply>(script);
  const reply = Promise.resolve(lastCalls.get(script))
    .then(() => thread.call(request))
    .finally(() => thread.close());
  lastCalls.set(
    script,
    reply.then(
      () => undefined,
      () => undefined,
    ),
  );
  return reply;
}

/** The other end of a `Thread`. */
export const answering =
  <Request, Reply>(handle: (request: Request) => Promise<Reply>) =>
  (request: Request): Promise<Answer<Reply>> =>
    handle(request).then(
      (reply) => ({ reply }),
      (error: Error) => ({ failure: describe(error) }),
    );
