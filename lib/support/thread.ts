import { Worker, parentPort } from 'node:worker_threads';
import { EmberlineError, InputError, LimitError, UnavailableError, UsageError } from './errors.js';
import { packagePath } from './package.js';

export interface ThreadOptions {
  workerData?: () => unknown;
  /** Room for short-lived objects, which the collector then never has to copy. More is faster. */
  youngMb?: number;
}

interface Failure {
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
  private worker: Worker | undefined;
  private readonly waiting: { resolve(reply: Reply): void; reject(error: Error): void }[] = [];

  /** `script` is a path within the build, of a module that calls `answerCalls`. */
  constructor(
    private readonly script: string,
    private readonly options: ThreadOptions = {},
  ) {}

  private start(): Worker {
    if (this.worker) return this.worker;
    const worker = new Worker(packagePath('dist', this.script), {
      workerData: this.options.workerData?.(),
      resourceLimits: { maxYoungGenerationSizeMb: this.options.youngMb ?? 24 },
    });
    let cause = new Error('A worker thread ended before it answered.');
    worker.on('message', (answer: Answer<Reply>) => {
      const caller = this.waiting.shift();
      if ('reply' in answer) caller?.resolve(answer.reply);
      else caller?.reject(revive(answer.failure));
    });
    worker.on('error', (error: Error) => (cause = error));
    worker.on('exit', () => {
      this.worker = undefined;
      for (const caller of this.waiting.splice(0)) caller.reject(cause);
    });
    return (this.worker = worker);
  }

  call(request: Request): Promise<Reply> {
    return new Promise((resolve, reject) => {
      this.start().postMessage(request);
      this.waiting.push({ resolve, reject });
    });
  }

  async close(): Promise<void> {
    await this.worker?.terminate();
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
export function answerCalls<Request, Reply>(handle: (request: Request) => Promise<Reply>): void {
  let queue = Promise.resolve();
  parentPort?.on('message', (request: Request) => {
    queue = queue
      .then(() => handle(request))
      .then((reply) => parentPort?.postMessage({ reply }))
      .catch((error: Error) => parentPort?.postMessage({ failure: describe(error) }));
  });
}
