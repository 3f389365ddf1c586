import { parentPort, workerData } from 'node:worker_threads';
import { boostingJob } from './boosting.js';
import { forestJob } from './forest.js';
import { meetAt, type Assignment } from './team.js';

const { job, input, rank, size, gate } = workerData as Assignment;
const run = [boostingJob, forestJob].find(({ name }) => name === job);
if (!run || !parentPort) throw new Error(`A worker thread cannot run "${job}".`);
const port = parentPort;
const result = run(input as never, {
  rank,
  size,
  meet: () => meetAt(gate, size),
  tick: () => port.postMessage(undefined),
});
port.postMessage({ result });
