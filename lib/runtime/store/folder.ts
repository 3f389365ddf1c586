import {
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  statSync,
  statfsSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { open, type RootDatabase } from 'lmdb';
import { EmberlineError, UnavailableError, messageOf } from '../../support/errors.js';
import type { Changes, Entry, KeyRange, Store } from './store.js';
import { checkNoReadingTwin, checkNoWritingTwin, lockForWriting } from './writer-lock.js';

/** The layout of a data folder. Formats 1 and 2 both say 1. Each kind of record has a version of its own, too. */
export const FOLDER_FORMAT = 3;
const EARLIER_FORMAT = 1;

/** What `FORMAT_FILE` holds. */
interface Mark {
  format: number;
  /** Some records may still be of an earlier format. */
  upgrading?: true;
}

export const FORMAT_FILE = 'format.json';
export const STATE_FILE = 'state.mdb';

/** LMDB need not write pages that it freed at once, so a whole file can end a little before its last page. */
const UNWRITTEN_PAGES = 16;

/** With less, a batch may not fit. */
const MIN_FREE_BYTES = 8 * 2 ** 20;

const MANY_KEYS = 200;

const stateBytes = (folder: string): number =>
  statSync(join(folder, STATE_FILE), { throwIfNoEntry: false })?.size ?? 0;

/** Throws for a folder of a newer format, which may keep its data in other files. */
export function hasData(folder: string): boolean {
  try {
    checkFormat(folder);
    return stateBytes(folder) > 0;
  } catch (error) {
    throw cannotOpen(folder, error);
  }
}

/** Whether the folder needs an upgrade, or the rest of one. */
export function isOutdated(folder: string): boolean {
  if (!hasData(folder)) return false;
  const mark = checkFormat(folder);
  return mark?.format !== FOLDER_FORMAT || mark.upgrading === true;
}

/** A data folder: one process writes to it, and any number read it meanwhile. */
export class FolderStore implements Store {
  private constructor(
    private readonly folder: string,
    private readonly db: RootDatabase<Buffer, string>,
    private readonly unlock?: () => Promise<void>,
  ) {}

  static async openToWrite(folder: string): Promise<FolderStore> {
    let unlock: (() => Promise<void>) | undefined;
    try {
      mkdirSync(folder, { recursive: true });
      if (!checkFormat(folder) && !hasData(folder)) markFormat(folder);
      unlock = await lockForWriting(folder);
      if (checkFormat(folder)?.format !== FOLDER_FORMAT) markFormat(folder, hasData(folder) || undefined);
      const db = openState(folder, false);
      // A reader that was killed would otherwise keep old pages from being reused.
      db.readerCheck();
      return new FolderStore(folder, db, unlock);
    } catch (error) {
      await unlock?.();
      throw cannotOpen(folder, error);
    }
  }

  static openToRead(folder: string): FolderStore {
    try {
      checkFormat(folder);
      return new FolderStore(folder, openState(folder, true));
    } catch (error) {
      throw cannotOpen(folder, error);
    }
  }

  /** For another thread of the process that has the folder open to write. */
  static openInThread(folder: string): FolderStore {
    return new FolderStore(folder, openState(folder, false));
  }

  markUpToDate(): void {
    markFormat(this.folder);
  }

  /** Makes the next read see what other threads have committed. */
  refresh(): void {
    this.db.resetReadTxn();
  }

  async getMany(keys: readonly string[]): Promise<(Buffer | undefined)[]> {
    if (keys.length < MANY_KEYS) return keys.map((key) => this.db.getBinary(key));
    // History is loaded in the order of its keys, so nearly all that it asks for lie past the last one stored.
    const start = keys.reduce((highest, key) => (key > highest ? key : highest));
    const [last = ''] = this.db.getKeys({ start, reverse: true, limit: 1 });
    return keys.map((key) => (key > last ? undefined : this.db.getBinary(key)));
  }

  async scan({ from, to, limit, reverse }: KeyRange): Promise<Entry<Buffer>[]> {
    if (limit === 0 || from >= to) return [];
    const range = reverse
      ? { start: to, end: from, exclusiveStart: true, inclusiveEnd: true, reverse, limit }
      : { start: from, end: to, limit };
    return Array.from(this.db.getRange(range), ({ key, value }) => [key, value]);
  }

  async commit(changes: Changes): Promise<void> {
    try {
      this.db.transactionSync(() => {
        for (const [key, value] of changes) {
          if (value === null) this.db.removeSync(key);
          else this.db.putSync(key, value);
        }
      });
    } catch (error) {
      throw new UnavailableError(
        'write_failed',
        `Cannot write to ${this.folder} (${messageOf(error)}). Is the disk full? ` +
          'What was stored before is whole. Free some space and send the same rows again.',
        { cause: error },
      );
    }
  }

  checkRoom(): void {
    const { bavail, bsize, blocks } = statfsSync(this.folder);
    // Some network file systems report no size at all.
    if (blocks > 0 && bavail * bsize < MIN_FREE_BYTES)
      throw new UnavailableError('disk_full', `The disk of ${this.folder} is full. Free some space.`);
  }

  async close(): Promise<void> {
    await this.db.close();
    await this.unlock?.();
  }
}

export function openState(folder: string, readOnly: boolean): RootDatabase<Buffer, string> {
  const path = join(folder, STATE_FILE);
  if (readOnly) checkNoWritingTwin(folder);
  if (stateBytes(folder) > 0) checkNoReadingTwin(folder, path);
  // With overlapping sync, a commit would return before it had reached the disk.
  const db = open<Buffer, string>({
    path,
    encoding: 'binary',
    overlappingSync: false,
    readOnly,
  });
  // Reading past the end of a mapped file would kill the process without a word.
  const { lastPageNumber, pageSize } = db.getStats() as { lastPageNumber: number; pageSize: number };
  if (stateBytes(folder) >= (lastPageNumber - UNWRITTEN_PAGES) * pageSize) return db;
  void db.close();
  throw new Error(`${STATE_FILE} is cut short, as by a copy that did not finish. Restore it from a backup.`);
}

/** Undefined if the folder names no format yet. */
function checkFormat(folder: string): Mark | undefined {
  const path = join(folder, FORMAT_FILE);
  if (!existsSync(path)) return undefined;
  const mark = JSON.parse(readFileSync(path, 'utf8')) as Mark;
  const { format } = mark;
  if (format === FOLDER_FORMAT || format === EARLIER_FORMAT) return mark;
  if (typeof format !== 'number') throw new Error(`${FORMAT_FILE} names no format`);
  throw new UnavailableError(
    'unknown_format',
    `${folder} was written by a newer Emberline: it has format ${format}, and this one reads format ` +
      `${FOLDER_FORMAT}. Nothing was changed. Upgrade Emberline, or choose another folder with --data.`,
  );
}

function markFormat(folder: string, upgrading?: true): void {
  const draft = join(folder, `${FORMAT_FILE}.${process.pid}`);
  writeFileSync(draft, `${JSON.stringify({ format: FOLDER_FORMAT, upgrading })}\n`, { flush: true });
  renameSync(draft, join(folder, FORMAT_FILE));
}

function cannotOpen(folder: string, error: unknown): EmberlineError {
  if (error instanceof EmberlineError) return error;
  return new UnavailableError('open_failed', `Cannot open the data folder ${folder}: ${messageOf(error)}`, {
    cause: error,
  });
}
