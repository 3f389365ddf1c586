import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import { open } from 'lmdb';
import { UnavailableError } from '../../support/errors.js';

const heldHere = new Set<string>();

function refusal(folder: string, pid: number): UnavailableError {
  return new UnavailableError(
    'second_writer',
    `Another Emberline (process ${pid}) is writing to ${folder}. Stop it, choose another folder with --data, ` +
      'or send it the file: curl --data-binary @FILE http://127.0.0.1:PORT/v1/detections',
  );
}

/**
 * Makes this process the folder's only writer, and returns the function that gives that up.
 *
 * Node has no file locks, and a pid file outlives a crash. LMDB's table of readers is backed by locks
 * that the system frees when a process dies, so the writer is the one reader of an empty database.
 */
export async function lockForWriting(folder: string): Promise<() => Promise<void>> {
  const real = realpathSync(folder);
  if (heldHere.has(real)) throw refusal(folder, process.pid);
  const lock = open({ path: join(real, 'writer.mdb'), overlappingSync: false });
  // Entering before looking means that of two rivals, at least the later one sees the other.
  const presence = lock.useReadTransaction();
  heldHere.add(real);
  const release = async (): Promise<void> => {
    presence.done();
    await lock.close();
    heldHere.delete(real);
  };
  lock.readerCheck();
  const pids = [...lock.readerList().matchAll(/^\s*(\d+) /gm)].map((line) => Number(line[1]));
  const rival = pids.find((pid) => pid !== process.pid);
  if (rival === undefined) return release;
  await release();
  throw refusal(folder, rival);
}
