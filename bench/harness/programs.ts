// Runs and measures whole processes. CPU time and memory come from Linux's /proc.
import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { EmberlineError } from '../../lib/support/errors.js';
import { packagePath } from '../../lib/support/package.js';
import type { Setup } from './setup.js';

export interface Program {
  file: string;
  args: string[];
  env?: Record<string, string>;
}

export interface Timing {
  seconds: number;
  /** User and system. */
  cpuSeconds: number;
}

export interface Run extends Timing {
  /** Resident memory without mapped files, at even steps. */
  memoryBytes: number[];
  stdout: string;
}

export interface Started {
  /** Rejects if the program fails. */
  ended: Promise<Run>;
  /** So far. */
  memoryBytes: readonly number[];
  /** Resolves once its standard error matches. */
  said(pattern: RegExp): Promise<RegExpExecArray>;
  stop(): Promise<void>;
}

const SAMPLE_MS = 50;
const TICKS_PER_SECOND = 100;
/** A program that hangs costs its own figure, and not those after it. */
const DEADLINE_MS = 20 * 60_000;
const STOP_MS = 20_000;

function readProc(path: string): string {
  try {
    return readFileSync(`/proc/${path}`, 'utf8');
  } catch {
    return '';
  }
}

/** Of all the children that have ended so far. */
function childCpuSeconds(): number {
  const fields = readProc('self/stat').split(') ').at(-1)!.split(' ');
  return (Number(fields[13]) + Number(fields[14])) / TICKS_PER_SECOND;
}

/** Returns the function that reads it. */
export function stopwatch(): () => Timing {
  const [startMs, startCpu] = [performance.now(), childCpuSeconds()];
  return () => ({ seconds: (performance.now() - startMs) / 1000, cpuSeconds: childCpuSeconds() - startCpu });
}

const killers = new Set<() => void>();
process.on('exit', () => killers.forEach((kill) => kill()));

export function start({ scratch }: Setup, { file, args, env }: Program): Started {
  // Neither the user's settings nor their emberline.yaml may reach a measured run.
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('EMBERLINE_'));
  const elapsed = stopwatch();
  const child = spawn(file, args, {
    cwd: scratch,
    env: { ...Object.fromEntries(inherited), ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  let [stdout, stderr] = ['', ''];
  child.stdout.setEncoding('utf8').on('data', (text: string) => (stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text: string) => (stderr = stderr.slice(-20_000) + text));

  const memoryBytes: number[] = [];
  const sampler = setInterval(() => {
    const kib = /^RssAnon:\s*(\d+)/m.exec(readProc(`${child.pid}/status`))?.[1];
    if (kib) memoryBytes.push(Number(kib) * 1024);
  }, SAMPLE_MS);
  const kill = (): void => void child.kill('SIGKILL');
  const deadline = setTimeout(kill, DEADLINE_MS);
  killers.add(kill);

  const failure = (what: string): Error =>
    new EmberlineError(
      'program_failed',
      `${basename(file)} ${what}\n${(stdout + stderr).slice(-3000)}`.trim(),
    );
  const ended = new Promise<Run>((resolve, reject) => {
    child.on('error', (error) => reject(failure(`cannot be run (${error.message}).`)));
    child.on('close', (status, signal) => {
      if (status === 0) resolve({ ...elapsed(), memoryBytes, stdout });
      else reject(failure(`ended with ${signal ?? `status ${status}`}.`));
    });
  }).finally(() => {
    clearInterval(sampler);
    clearTimeout(deadline);
    killers.delete(kill);
  });
  const settled = ended.catch(() => undefined);

  return {
    ended,
    memoryBytes,
    said: (pattern) =>
      new Promise((resolve, reject) => {
        const look = (): void => {
          const found = pattern.exec(stderr);
          if (found) resolve(found);
        };
        child.stderr.on('data', look);
        look();
        ended.then(() => reject(failure('ended before it was ready.')), reject);
      }),
    async stop() {
      child.kill('SIGTERM');
      const timer = setTimeout(kill, STOP_MS);
      await settled;
      clearTimeout(timer);
    },
  };
}

export const run = (setup: Setup, program: Program): Promise<Run> => start(setup, program).ended;

export const script = (path: string, ...args: string[]): Program => ({
  file: process.execPath,
  args: [packagePath('dist', path), ...args],
});

export const emberline = (...args: string[]): Program => script('cli/main.js', ...args);
