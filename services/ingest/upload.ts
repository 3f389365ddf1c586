import { isUtf8 } from 'node:buffer';
import {
  copyDetections,
  type Detections,
  type Intake,
  type Rejection,
} from '../../lib/domain/detections/batch.js';
import { acquisitionMinute } from '../../lib/runtime/sorter.js';
import { callOnce } from '../../lib/support/thread.js';
import { sortLoad } from './load.js';
import { parseDetections, type ReadOptions } from './read.js';

export interface Upload extends Pick<ReadOptions, 'now' | 'dateOrder' | 'column'> {
  origin: string;
  bytes: Uint8Array;
}

export interface ReadUpload {
  /** In time order. */
  batches: Detections[];
  rejections: Rejection[];
  /** Bad rows beyond those in `rejections`. */
  unkept: number;
  warnings: string[];
}

/** More than this would keep a service from answering for a time that shows. */
const THREAD_BYTES = { text: 256 * 1024, packed: 16 * 1024 };

export async function readUploadHere({ bytes, ...options }: Upload): Promise<ReadUpload> {
  const warnings: string[] = [];
  const body = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const read = { rejections: [] as Rejection[], unkept: 0 };
  async function* intakes(): AsyncGenerator<Intake> {
    const { detections, ...bad } = await parseDetections(body, {
      ...options,
      warn: (message) => warnings.push(message),
    });
    Object.assign(read, bad);
    yield { detections, rejections: [] };
  }
  const { batches } = await sortLoad(intakes(), acquisitionMinute, () => Promise.resolve());
  return { batches: Array.from(batches, copyDetections), ...read, warnings };
}

/** Reads a large upload on a thread of its own. */
export function readUpload(upload: Upload): Promise<ReadUpload> {
  const most = isUtf8(upload.bytes) ? THREAD_BYTES.text : THREAD_BYTES.packed;
  return upload.bytes.length < most
    ? readUploadHere(upload)
    : callOnce('services/ingest/upload-thread.js', upload);
}
