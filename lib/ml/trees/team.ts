import { Worker } from 'node:worker_threads';
import { packagePath } from '../../support/package.js';

/** One of several threads that run the same function on shared memory. */
export interface Member {
  rank: number;
  size: number;
  /** Returns once every member has called it. */
  meet(): void;
  /** Counts one finished tree. */
  tick(): void;
}

export interface Assignment {
  job: string;
  input: unknown;
  rank: number;
  size: number;
  gate: Int32Array;
}

const ARRIVED = 0;
const ROUND = 1;
// Members mostly arrive within microseconds of each other, and sleeping and waking takes longer than that.
const SPINS = 4000;

export function meetAt(gate: Int32Array, size: number): void {
  const round = Atomics.load(gate, ROUND);
  if (Atomics.add(gate, ARRIVED, 1) === size - 1) {
    Atomics.store(gate, ARRIVED, 0);
    Atomics.add(gate, ROUND, 1);
    Atomics.notify(gate, ROUND);
    return;
  }
  for (let spin = 0; Atomics.load(gate, ROUND) === round; spin++) {
    if (spin > SPINS) Atomics.wait(gate, ROUND, round);
  }
}

export const alone = (tick: () => void): Member => ({ rank: 0, size: 1, meet: () => undefined, tick });

/** The member's even share of `count` things, as the first and the one after the last. */
export const shareOf = ({ rank, size }: Member, count: number): [number, number] => [
  Math.floor((count * rank) / size),
  Math.floor((count * (rank + 1)) / size),
];

export const sharedFloats = (length: number): Float32Array =>
  new Float32Array(new SharedArrayBuffer(length * 4));
export const sharedDoubles = (length: number): Float64Array =>
  new Float64Array(new SharedArrayBuffer(length * 8));

export function share(values: Float64Array): Float64Array {
  const copy = sharedDoubles(values.length);
  copy.set(values);
  return copy;
}

/** Runs `job`, which worker.ts must list, on `size` threads, and returns each one's result. */
export async function runTeam<Input, Result>(
  job: (input: Input, member: Member) => Result,
  input: Input,
  size: number,
  tick: () => void,
): Promise<Result[]> {
  if (size === 1) return [job(input, alone(tick))];
  const gate = new Int32Array(new SharedArrayBuffer(8));
  const workers = Array.from({ length: size }, (_, rank) => {
    const workerData: Assignment = { job: job.name, input, rank, size, gate };
    // A thread cannot load TypeScript, so it runs the build even when tests run this file's source.
    return new Worker(packagePath('dist/lib/ml/trees/worker.js'), { workerData });
  });
  const resultOf = (worker: Worker): Promise<Result> =>
    new Promise((resolve, reject) => {
      worker.on('message', (message?: { result: Result }) => (message ? resolve(message.result) : tick()));
      worker.on('error', reject);
    });
  try {
    return await Promise.all(workers.map(resultOf));
  } finally {
    // After one member's failure the others would wait for it for ever.
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
}
