import { isUtf8 } from 'node:buffer';
import type { Detections } from '../../lib/domain/detections/batch.js';
import { Thread } from '../../lib/support/thread.js';
import { UploadReader, type Findings, type Upload } from './upload-reader.js';

export interface ReadUpload extends Findings {
  /** In time order. */
  batches: AsyncIterable<Detections>;
}

/** More text than this would keep a service from answering for a time that shows. */
export const SMALL_UPLOAD_BYTES = 256 * 1024;

/** Anything but text may unpack to many times its size. */
export const isSmallUpload = (content: Upload['content']): boolean =>
  'length' in content && content.length < SMALL_UPLOAD_BYTES && isUtf8(content);

function threadReader(): Pick<UploadReader, 'read' | 'next' | 'close'> {
  const thread = new Thread<unknown, never>('services/ingest/upload-thread.js');
  return {
    read: (upload) => thread.call(upload),
    next: () => thread.call('next'),
    close: () => thread.close(),
  };
}

/**
 * Lends `use` the rows of an upload, once all of it has proved readable. A large one is read on a thread of its
 * own, whose memory is freed at the end. An abort ends the reading, or the batches, with its reason.
 */
export async function readUpload<Result>(
  upload: Upload,
  signal: AbortSignal,
  use: (read: ReadUpload) => Promise<Result>,
): Promise<Result> {
  signal.throwIfAborted();
  const reader = isSmallUpload(upload.content) ? new UploadReader() : threadReader();
  // Ending the thread instead would leave its temporary files behind.
  const stop = new Int32Array(new SharedArrayBuffer(4));
  signal.addEventListener('abort', () => Atomics.store(stop, 0, 1));
  async function* batches(): AsyncGenerator<Detections> {
    for (let batch; (batch = await reader.next());) {
      signal.throwIfAborted();
      yield batch;
    }
  }
  try {
    const found = await reader.read({ ...upload, stop }).finally(() => signal.throwIfAborted());
    return await use({ ...found, batches: batches() });
  } finally {
    await reader.close();
  }
}
