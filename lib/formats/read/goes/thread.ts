import { answering } from '../../../support/thread.js';
import { WrongKindError } from '../limits.js';
import type { ScanReply, ScanRequest } from './read.js';
import { recordsOf } from './records.js';
import { readScan } from './scan.js';

export default answering<ScanRequest, ScanReply>(async ({ bytes, origin }) => {
  try {
    return { records: recordsOf(await readScan(bytes, origin)) };
  } catch (error) {
    // Its class would not survive the way back.
    if (error instanceof WrongKindError) return { wrongKind: error.message };
    throw error;
  }
});
