import { packagePath } from '../../lib/support/package.js';
import { hasLocalServers, startServers, type Servers } from '../../test/servers/index.js';
import { emberline, run, start } from './programs.js';
import type { Setup } from './setup.js';

export async function needServers(setup: Setup): Promise<void> {
  if (hasLocalServers()) return;
  setup.log.info('Installing Kafka and the schema registry');
  await run(setup, { file: 'bash', args: [packagePath('test', 'servers', 'install.sh')] });
  if (!hasLocalServers()) throw new Error('The cluster needs java and redis-server on the PATH.');
}

/** Lends `work` a new broker, Redis and schema registry on loopback. */
export async function withServers<Result>(work: (servers: Servers) => Promise<Result>): Promise<Result> {
  const servers = await startServers({ forSpeed: true });
  try {
    return await work(servers);
  } finally {
    await servers.remove();
  }
}

/** Runs `work` once `count` workers are up, and stops them after it. It fails if one of them does. */
export async function withWorkers<Result>(
  setup: Setup,
  count: number,
  args: string[],
  work: (stopping: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const program = emberline('worker', ...args, '--no-poll', '--metrics-port', '0');
  const workers = Array.from({ length: count }, () => start(setup, program));
  const stopping = new AbortController();
  try {
    await Promise.all(workers.map((worker) => worker.said(/Working as/)));
    const endings = workers.map(({ ended }) =>
      ended.then(() => Promise.reject(new Error('A worker ended.'))),
    );
    return await Promise.race([work(stopping.signal), ...endings]);
  } finally {
    stopping.abort();
    await Promise.all(workers.map((worker) => worker.stop()));
  }
}
