import { existsSync, readdirSync, statSync } from 'node:fs';
import { copyFile } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError, UsageError } from '../../support/errors.js';
import { cannotWrite, replaceFiles } from '../../support/output.js';
import { FORMAT_FILE, STATE_FILE, hasData, openState } from './folder.js';

/**
 * Copies a data folder as of one commit, and returns the copy's size in bytes. A plain file copy would not
 * do while a service writes, since LMDB reuses pages that no reader holds.
 */
export async function backUp(folder: string, target: string): Promise<number> {
  if (!hasData(folder))
    throw new InputError(`${folder} holds no data to back up. Name the folder with --data.`);
  if (existsSync(target) && (!statSync(target).isDirectory() || readdirSync(target).length > 0))
    throw new UsageError(`${target} exists and is not an empty folder. A backup never replaces anything.`);
  const db = openState(folder, true);
  try {
    await replaceFiles([join(target, FORMAT_FILE), join(target, STATE_FILE)], async ([format, state]) => {
      await copyFile(join(folder, FORMAT_FILE), format);
      // Never compacted: with lmdb 3.5, such a copy reads well and then crashes the process that writes to it.
      await db.backup(state, false);
    });
  } catch (error) {
    throw cannotWrite(target, error);
  } finally {
    await db.close();
  }
  return statSync(join(target, STATE_FILE)).size;
}
