import { randomUUID } from 'node:crypto';
import { existsSync, realpathSync, rmSync, statSync } from 'node:fs';
import { mkdir, open, rename, writeFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { EmberlineError, messageOf } from './errors.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** A folder that exists, or one that a final slash asks for. */
export const namesFolder = (path: string): boolean =>
  /[/\\]$/.test(path) || (existsSync(path) && statSync(path).isDirectory());

/** Such as /dev/stdout or a pipe, which must be written to and never replaced. */
export const isSpecialFile = (path: string): boolean => existsSync(path) && !statSync(path).isFile();

export function cannotWrite(path: string, error: unknown): EmberlineError {
  if (error instanceof EmberlineError) return error;
  return new EmberlineError('write_failed', `Cannot write ${path}: ${messageOf(error)}`, { cause: error });
}

/**
 * Has `write` fill a hidden draft beside each path, and puts the drafts in place only once all are whole.
 * After a failure or Ctrl-C, what was there before still is.
 */
export async function replaceFiles<Result>(
  paths: readonly string[],
  write: (drafts: string[]) => Promise<Result>,
): Promise<Result> {
  const targets = paths.map((path) => (existsSync(path) ? realpathSync(path) : resolve(path)));
  const drafts = targets.map((target) => join(dirname(target), `.emberline-${randomUUID()}.tmp`));
  const forEach = async (step: (draft: string, target: string) => Promise<unknown>): Promise<void> => {
    for (const [index, path] of paths.entries()) {
      await step(drafts[index], targets[index]).catch((error) => Promise.reject(cannotWrite(path, error)));
    }
  };
  const tidy = (): void => {
    for (const signal of SIGNALS) process.off(signal, interrupt);
    for (const draft of drafts) if (existsSync(draft)) rmSync(draft);
  };
  const interrupt = (signal: NodeJS.Signals): void => {
    tidy();
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.on(signal, interrupt);
  try {
    await forEach((draft) => mkdir(dirname(draft), { recursive: true }));
    const result = await write(drafts);
    await forEach(async (draft) => {
      const file = await open(draft, 'r+');
      await file.sync().finally(() => file.close());
    });
    await forEach(rename);
    return result;
  } finally {
    tidy();
  }
}

/** Writes all of the files or none. */
export async function writeFiles(files: ReadonlyMap<string, string | Buffer>): Promise<void> {
  const paths = [...files.keys()];
  const put = (path: string, at = path): Promise<void> =>
    writeFile(at, files.get(path)!).catch((error) => Promise.reject(cannotWrite(path, error)));
  const plain = paths.filter((path) => !isSpecialFile(path));
  await replaceFiles(plain, async (drafts) => {
    for (const [index, path] of plain.entries()) await put(path, drafts[index]);
    for (const path of paths.filter(isSpecialFile)) await put(path);
  });
}

/** `13.2 MB` */
export function fileSize(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${(bytes / 1000 ** power).toFixed(power ? 1 : 0)} ${['B', 'kB', 'MB', 'GB', 'TB'][power]}`;
}
