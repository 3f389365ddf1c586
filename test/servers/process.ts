import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';

/** A server on loopback that keeps its port and its data from one start to the next. */
export interface Server {
  start(): Promise<void>;
  /** Ends it without warning, as a crash would. */
  kill(): Promise<void>;
  /** Leaves its connections open and answers nothing, as a hung machine would. */
  freeze(): Promise<void>;
  thaw(): Promise<void>;
  /** Ends it for good. */
  remove(): Promise<void>;
}

export const isOnPath = (program: string): boolean =>
  spawnSync('sh', ['-c', 'command -v "$0"', program]).status === 0;

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** A program that is up once its output matches `ready`. It does not outlive this process. */
export function serverProcess(program: string, args: string[], ready: RegExp): Server {
  let child: ChildProcess | undefined;
  const killNow = (): void => void child?.kill('SIGKILL');
  const kill = async (): Promise<void> => {
    process.off('exit', killNow);
    if (child?.exitCode !== null || child.signalCode !== null) return;
    killNow();
    await once(child, 'exit');
  };
  const start = (): Promise<void> =>
    new Promise((resolve, reject) => {
      let output = '';
      const read = (chunk: Buffer): void => {
        output = output.slice(-10_000) + chunk.toString();
        if (ready.test(output)) resolve();
      };
      process.on('exit', killNow);
      child = spawn(program, args, { stdio: ['ignore', 'pipe', 'pipe'] });
      child.stdout?.on('data', read);
      child.stderr?.on('data', read);
      child.on('error', reject);
      child.on('close', () => reject(new Error(`${program} ended before it was ready:\n${output}`)));
    });
  return {
    start,
    kill,
    freeze: async () => void child?.kill('SIGSTOP'),
    thaw: async () => void child?.kill('SIGCONT'),
    remove: kill,
  };
}
