// Downloads a large file over a line that breaks. What has come is kept in `NAME.part`, also between runs.
import {
  appendFileSync,
  existsSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { open } from 'node:fs/promises';
import { basename } from 'node:path';
import { reasonOf, request, type HttpHead } from '../../../lib/support/http.js';
import { progressOf } from '../../../lib/support/log.js';
import { fileSize } from '../../../lib/support/output.js';
import { FeedError, refusal } from '../feed.js';
import { persistently, type ArchiveContext } from './retry.js';

/** The largest yearly file has 56 MB. */
const MOST_BYTES = 2 ** 30;

/** A slower download is cut here, and resumed. */
const ATTEMPT_MS = 120_000;

export const sizeOf = (path: string): number => statSync(path, { throwIfNoEntry: false })?.size ?? 0;

async function bytesOf(path: string, position: number, length: number): Promise<Buffer> {
  const file = await open(path);
  const { buffer, bytesRead } = await file
    .read(Buffer.alloc(length), 0, length, Math.max(0, position))
    .finally(() => file.close());
  return buffer.subarray(0, bytesRead);
}

export interface Download {
  url: string;
  path: string;
  /** As an index lists it. */
  size?: number;
  /** Matches the start of the right file, since errors come under status 200 too. */
  header: RegExp;
}

/** False if the server has no such file. Only a whole file ever stands at `path`. */
export async function download(
  context: ArchiveContext,
  { url, path, size, header }: Download,
): Promise<boolean> {
  const [part, tag] = [`${path}.part`, `${path}.tag`];
  const bar = progressOf(basename(path), context.log);
  function discard(reason: string): never {
    rmSync(part, { force: true });
    throw new FeedError(reason);
  }

  async function attempt(): Promise<boolean> {
    let have = sizeOf(part);
    let total: number | undefined;
    function sink({ status, headers }: HttpHead): ((chunk: Buffer) => void) | undefined {
      if (status !== 200 && status !== 206) return undefined;
      const [, start = 0, whole = headers['content-length']] =
        /(\d+)-\d+\/(\d+|\*)/.exec(headers['content-range'] ?? '') ?? [];
      // A server that takes no range, or whose file has changed, sends all of it.
      if (Number(start) === 0) writeFileSync(part, '');
      else truncateSync(part, Math.min(have, Number(start)));
      if (Number(start) > have) return () => discard('the server resumed at the wrong byte');
      [have, total] = [Number(start), Number(whole) || undefined];
      const { etag = 'W/', 'last-modified': modified = '' } = headers;
      writeFileSync(tag, etag.startsWith('W/') ? modified : etag);
      return (chunk) => {
        appendFileSync(part, chunk);
        have += chunk.length;
        bar.update(Math.min(1, have / (size ?? total ?? Infinity)), fileSize(have));
      };
    }
    const version = existsSync(tag) ? readFileSync(tag, 'utf8') : '';
    const range = have > 0 ? { range: `bytes=${have}-`, ...(version && { 'if-range': version }) } : undefined;
    const reply = await request(url, {
      headers: { 'accept-encoding': 'identity', ...range },
      ...{ redirects: 5, timeoutMs: ATTEMPT_MS, maxBytes: MOST_BYTES, sink },
    });
    if (reply.status === 404) return false;
    if (reply.status === 416 && have !== size)
      discard(
        `the server has no more than ${have} bytes of it${size ? `, and the index lists ${size}` : ''}`,
      );
    if (reply.status !== 416 && reply.status !== 200 && reply.status !== 206) throw refusal(reply);
    const start = await bytesOf(part, 0, 4096);
    if (!header.test(start.toString())) discard(`the reply is no table of detections: ${reasonOf(start)}`);
    const expected = Math.max(size ?? 0, total ?? 0);
    if (have < expected) throw new FeedError(`the reply ends after ${have} of ${expected} bytes`);
    if (expected > 0 && have > expected)
      discard(`the reply has ${have} bytes, and the index lists ${expected}`);
    if (expected === 0 && (await bytesOf(part, have - 1, 1)).toString() !== '\n')
      throw new FeedError('the reply ends in the middle of a row');
    if (size !== undefined && have > size)
      context.log.warn(`${basename(path)} has ${have} bytes, and the index lists only ${size}.`);
    renameSync(part, path);
    rmSync(tag, { force: true });
    return true;
  }
  return persistently(context, basename(path), attempt, () => sizeOf(part)).finally(() => bar.stop());
}
