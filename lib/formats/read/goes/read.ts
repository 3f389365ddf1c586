import { EmberlineError } from '../../../support/errors.js';
import { Thread } from '../../../support/thread.js';
import { WrongKindError, damaged, megabytes, pastLimit } from '../limits.js';
import { recordRows, type PlainRecord } from '../records.js';
import type { Rows } from '../types.js';

export interface ScanRequest {
  bytes: Uint8Array;
  origin: string;
}

export type ScanReply = { records: PlainRecord[] } | { wrongKind: string };

/** A full disk takes 2 or 3 MB. */
export const MAX_SCAN_BYTES = 32 * 2 ** 20;
/** The thread outlives a file by this much, so that a run of files starts it once. */
const LINGER_MS = 1000;
/** A damaged file can send the library into a loop. */
const MAX_READ_MS = 60_000;

export const isHdf5 = (head: Buffer): boolean => head.toString('latin1', 0, 8) === '\x89HDF\r\n\x1a\n';

const thread = new Thread<ScanRequest, ScanReply>('lib/formats/read/goes/thread.js');
let turn: Promise<unknown> = Promise.resolve();
let lingering: NodeJS.Timeout | undefined;

async function ask(request: ScanRequest): Promise<ScanReply> {
  clearTimeout(lingering);
  const deadline = setTimeout(() => void thread.close(), MAX_READ_MS);
  try {
    return await thread.call(request);
  } catch (error) {
    // The library may be left in any state.
    await thread.close();
    throw error instanceof EmberlineError
      ? error
      : damaged(request.origin, 'reading it did not end well', error);
  } finally {
    clearTimeout(deadline);
    lingering = setTimeout(() => void (turn = thread.close()), LINGER_MS);
  }
}

/** The fire pixels of one GOES scan, read on a thread of their own. */
export async function* readGoesScan(chunks: AsyncIterable<Buffer>, origin: string): AsyncGenerator<Rows> {
  const parts: Buffer[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    if ((size += chunk.length) > MAX_SCAN_BYTES)
      throw pastLimit(origin, 'the size of a NetCDF file', megabytes(MAX_SCAN_BYTES));
    parts.push(chunk);
  }
  const asked = turn.then(() => ask({ bytes: Buffer.concat(parts), origin }));
  turn = asked.catch(() => undefined);
  const reply = await asked;
  if ('wrongKind' in reply) throw new WrongKindError(reply.wrongKind);
  const places = reply.records.map((_, index) => index + 1);
  yield recordRows(origin, reply.records, places);
}
