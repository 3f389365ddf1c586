import { messageOf } from '../../lib/support/errors.js';
import { VERSION } from '../../lib/support/package.js';

/** A week of the whole world's VIIRS rows is about a quarter of this. */
const MAX_REPLY_BYTES = 256 * 2 ** 20;

export class FeedError extends Error {
  constructor(
    message: string,
    /** How long the server wants to be left alone. */
    readonly waitMs = 0,
  ) {
    super(message);
  }
}

/** FIRMS counts its quota over this time, and calls a spent one an invalid key. */
const QUOTA_WINDOW_MS = 600_000;

export type Reply =
  { kind: 'rows'; body: Buffer; etag?: string } | { kind: 'empty' | 'unchanged' | 'absent' };

export interface DownloadOptions {
  header: RegExp;
  timeoutMs: number;
  signal: AbortSignal;
  /** Of the last reply that was stored. */
  etag?: string;
}

/** Errors come as text or HTML, even under status 200. Only the expected header line marks success. */
export async function download(url: string, options: DownloadOptions): Promise<Reply> {
  const { response, body } = await fetchWhole(url, options);
  if (response.status === 304) return { kind: 'unchanged' };
  if (response.status === 404) return { kind: 'absent' };
  const opening = body.toString('utf8', 0, 4096).trim();
  if (response.ok && opening === '') return { kind: 'empty' };
  if (response.ok && options.header.test(opening.split(/[\r\n]/)[0])) {
    return { kind: 'rows', body, etag: response.headers.get('etag') ?? undefined };
  }
  if (/invalid map_key|exceed\w* .*transaction/i.test(opening)) {
    throw new FeedError('FIRMS refuses the key: it is wrong, or its quota is spent', QUOTA_WINDOW_MS);
  }
  const words = opening
    .replace(/<(style|script)[^]*?(<\/\1>|$)|<[^>]*>/gi, ' ')
    .replace(/\s+/g, ' ')
    .trim();
  throw new FeedError(
    `status ${response.status} without detections${words && `: ${words}`}`,
    1000 * (Number(response.headers.get('retry-after')) || 0),
  );
}

async function fetchWhole(
  url: string,
  { timeoutMs, signal, etag }: DownloadOptions,
): Promise<{ response: Response; body: Buffer }> {
  const request = new AbortController();
  const stop = (): void => request.abort();
  const timer = setTimeout(
    () => request.abort(new FeedError(`no whole reply within ${timeoutMs / 1000} s`)),
    timeoutMs,
  );
  signal.addEventListener('abort', stop);
  try {
    signal.throwIfAborted();
    const headers = { 'user-agent': `emberline/${VERSION}`, ...(etag && { 'if-none-match': etag }) };
    const response = await fetch(url, { headers, signal: request.signal });
    const chunks: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
      if ((size += chunk.length) > MAX_REPLY_BYTES)
        throw new FeedError(`the reply is over the limit of ${MAX_REPLY_BYTES / 2 ** 20} MiB`);
      chunks.push(chunk);
    }
    return { response, body: Buffer.concat(chunks) };
  } catch (error) {
    if (error instanceof FeedError) throw error;
    // The error itself only says "fetch failed".
    const cause = (error as Error).cause as NodeJS.ErrnoException | undefined;
    throw new FeedError(`the connection failed (${cause?.message || cause?.code || messageOf(error)})`);
  } finally {
    clearTimeout(timer);
    signal.removeEventListener('abort', stop);
  }
}
