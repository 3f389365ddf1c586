import { existsSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { open, openAsClass, type RootDatabase, type Transaction } from 'lmdb';
import { UnavailableError } from '../../support/errors.js';
import { forgetServiceAddress } from './service-address.js';

const LOCK_FILE = 'writer.mdb';
const heldHere = new Set<string>();

/** LMDB tells processes apart by their ids, which two containers can share. */
const twin = (folder: string): UnavailableError =>
  new UnavailableError(
    'same_process_id',
    `Another Emberline is using ${folder} under this one's process id, ${process.pid}, so it runs in another container. ` +
      'Stop it, or run this command inside its container, as with "docker exec".',
  );

const secondWriter = (folder: string, pid: number): UnavailableError =>
  new UnavailableError(
    'second_writer',
    `Another Emberline (process ${pid}) is writing to ${folder}. Wait for it, stop it, or choose another folder with --data.`,
  );

function readersOf(db: RootDatabase): number[] {
  db.readerCheck();
  return [...db.readerList().matchAll(/^\s*(\d+) /gm)].map((line) => Number(line[1]));
}

/**
 * Makes this process the folder's only writer, and returns the function that gives that up.
 *
 * Node has no file locks, and a pid file outlives a crash. LMDB's table of readers is backed by locks
 * that the system frees when a process dies, so the writer is the one reader of an empty database.
 */
export async function lockForWriting(folder: string): Promise<() => Promise<void>> {
  const real = realpathSync(folder);
  if (heldHere.has(real)) throw secondWriter(folder, process.pid);
  const lock = open({ path: join(real, LOCK_FILE), overlappingSync: false });
  let presence: Transaction | undefined;
  // Rivals look and enter one at a time, since LMDB allows one write transaction.
  const rival = lock.transactionSync(() => {
    const [pid] = readersOf(lock) as (number | undefined)[];
    if (pid === undefined) presence = lock.useReadTransaction();
    return pid;
  });
  if (rival !== undefined) {
    await lock.close();
    throw rival === process.pid ? twin(folder) : secondWriter(folder, rival);
  }
  heldHere.add(real);
  // One that crashed left its address behind.
  forgetServiceAddress(real);
  return async () => {
    forgetServiceAddress(real);
    presence?.done();
    await lock.close();
    heldHere.delete(real);
  };
}

/** Throws if the folder's writer is another process with this one's id, beside which LMDB cannot even read. */
export function checkNoWritingTwin(folder: string): void {
  const real = realpathSync(folder);
  if (heldHere.has(real) || !existsSync(join(real, LOCK_FILE))) return;
  let lock: RootDatabase;
  try {
    lock = open({ path: join(real, LOCK_FILE), overlappingSync: false });
  } catch {
    // A folder that this user cannot write to is read without locks.
    return;
  }
  const writers = readersOf(lock);
  void lock.close();
  if (writers.includes(process.pid)) throw twin(folder);
}

/**
 * Throws if another process with this one's id reads the database at `path`. Only an attempt shows that, and it takes
 * ten seconds to fail. It is made on a bare class, since an `open` that fails so leaves a timer that ends the process.
 */
export function checkNoReadingTwin(folder: string, path: string): void {
  const { prototype } = openAsClass({ path, readOnly: true }) as unknown as { prototype: RootDatabase };
  const db = Object.create(prototype, { isRoot: { value: true } }) as RootDatabase;
  try {
    db.useReadTransaction().done();
  } catch (error) {
    throw readersOf(db).includes(process.pid) ? twin(folder) : error;
  } finally {
    void db.close();
  }
}
