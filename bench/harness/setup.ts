import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '../../lib/support/errors.js';
import type { Log } from '../../lib/support/log.js';

/** What one run of the harness was asked for. */
export interface Setup {
  rows: number;
  streamRows: number;
  trainRows: number;
  repeats: number;
  /** The folder of real data that inputs are made from. */
  source: string;
  /** Peers, inputs and results, kept between runs. */
  cache: string;
  /** Removed when the run ends. */
  scratch: string;
  log: Log;
}

/** Does `work` once for each run, however many figures need its result. A failure is shared too. */
export function shared<Result>(work: (setup: Setup) => Promise<Result>): (setup: Setup) => Promise<Result> {
  const results = new WeakMap<Setup, Promise<Result>>();
  return (setup) => {
    if (!results.has(setup)) results.set(setup, work(setup));
    return results.get(setup)!;
  };
}

/** A path in the scratch folder, with nothing at it. */
export function freshPath({ scratch }: Setup, name: string): string {
  const path = join(scratch, name);
  rmSync(path, { recursive: true, force: true });
  return path;
}

/** A file or glob of the real data. */
export function sourcePath({ source }: Setup, files: string): string {
  const path = join(source, files);
  if (existsSync(dirname(path))) return path;
  throw new InputError(`${source} has no ${files}. Name the folder of real data with --source.`);
}

/** Raise it when an input's recipe changes, so that no cache serves the old one. */
const INPUTS_VERSION = 3;

/** The path of an input, which `write` makes unless an earlier run did. */
export async function cachedInput(
  { cache, scratch, log }: Setup,
  name: string,
  write: (draft: string) => Promise<unknown>,
): Promise<string> {
  const path = join(cache, `inputs-${INPUTS_VERSION}`, name);
  if (existsSync(path)) return path;
  log.info(`Building ${path}`);
  mkdirSync(dirname(path), { recursive: true });
  // Another checkout may be building the same input in the same cache.
  const draft = join(scratch, `draft-${name}`);
  await write(draft);
  renameSync(draft, path);
  return path;
}
