import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import type { Dispatcher } from 'undici';
import { messageOf } from './errors.js';
import { redact } from './log.js';
import { VERSION } from './package.js';
import { proxyFor } from './proxy.js';

export interface HttpOptions {
  method?: 'GET' | 'POST';
  /** With lower-case names. */
  headers?: Record<string, string>;
  body?: string;
  signal?: AbortSignal;
  /** For the whole exchange. */
  timeoutMs?: number;
  maxBytes?: number;
  /** `cut` is for callers that go by the status: they get the start of a body that is too long or breaks off. */
  overflow?: 'fail' | 'cut';
  /** How many to follow. */
  redirects?: number;
  /** May give a function that takes the body as it comes, which the reply then lacks. */
  sink?(head: HttpHead): ((chunk: Buffer) => void) | undefined;
}

export type HttpHead = Pick<HttpReply, 'status' | 'headers'>;

export interface HttpReply {
  status: number;
  ok: boolean;
  headers: Record<string, string | undefined>;
  body: Buffer;
  /** How long the server wants to be left alone, or 0. */
  retryAfterMs: number;
}

/** No whole reply came. The message may name the host; the code never does. */
export class ConnectionError extends Error {
  constructor(
    message: string,
    readonly code: string,
  ) {
    super(message);
  }
}

const MAX_BYTES = 16 * 2 ** 20;
const MAX_REASON_LENGTH = 160;

/** Node gives each of a host's addresses 250 ms, so a slow IPv4-only link ends on an IPv6 one and fails. */
const CONNECT = { autoSelectFamily: true, autoSelectFamilyAttemptTimeout: 5000, timeout: 30_000 };

const dispatchers = new Map<string | undefined, Dispatcher>();

async function send(url: URL, options: HttpOptions, signal: AbortSignal): Promise<Dispatcher.ResponseData> {
  const undici = await import('undici');
  const proxy = proxyFor(url);
  if (!dispatchers.has(proxy)) {
    dispatchers.set(
      proxy,
      proxy === undefined
        ? new undici.Agent({ connect: CONNECT })
        : new undici.ProxyAgent({ uri: proxy, proxyTls: CONNECT, proxyTunnel: false }),
    );
  }
  const login = `${decodeURIComponent(url.username)}:${decodeURIComponent(url.password)}`;
  return undici.request(url, {
    dispatcher: dispatchers.get(proxy),
    method: options.method,
    body: options.body,
    headers: {
      'user-agent': `emberline/${VERSION}`,
      ...(options.overflow !== 'cut' && { 'accept-encoding': 'gzip' }),
      ...(login !== ':' && { authorization: `Basic ${Buffer.from(login).toString('base64')}` }),
      ...options.headers,
    },
    maxRedirections: options.redirects,
    signal,
  });
}

async function bodyOf(
  { body, headers }: Dispatcher.ResponseData,
  { maxBytes = MAX_BYTES, overflow }: HttpOptions,
  take?: (chunk: Buffer) => void,
): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of body as AsyncIterable<Buffer>) {
      if (take) take(chunk);
      else chunks.push(chunk);
      if ((size += chunk.length) > maxBytes)
        throw new ConnectionError(`the reply is over the limit of ${maxBytes / 2 ** 20} MiB`, 'TOO_LARGE');
    }
  } catch (error) {
    if (overflow !== 'cut') throw error;
    return Buffer.concat(chunks).subarray(0, maxBytes);
  }
  const whole = Buffer.concat(chunks);
  const isPacked = headers['content-encoding'] === 'gzip' && whole.length > 0 && overflow !== 'cut';
  return isPacked ? promisify(gunzip)(whole, { maxOutputLength: maxBytes }) : whole;
}

/** Reads a Retry-After header, which holds seconds or a date. */
export function retryAfterMs(header: string | undefined, now = Date.now()): number {
  if (header === undefined) return 0;
  const waitMs = /^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - now;
  return waitMs > 0 ? waitMs : 0;
}

async function exchange(url: URL, options: HttpOptions, signal: AbortSignal): Promise<HttpReply> {
  const response = await send(url, options, signal);
  const headers = Object.fromEntries(
    Object.entries(response.headers).map(([name, value]) => [name, value?.toString()]),
  );
  const status = response.statusCode;
  return {
    status,
    ok: status >= 200 && status < 300,
    headers,
    body: await bodyOf(response, options, options.sink?.({ status, headers })),
    retryAfterMs: retryAfterMs(headers['retry-after'], Date.parse(headers.date ?? '') || undefined),
  };
}

/** One request, through the proxy that the environment names. Any status is a reply; all else is a ConnectionError. */
export async function request(url: string | URL, options: HttpOptions = {}): Promise<HttpReply> {
  const { signal, timeoutMs = 60_000 } = options;
  const control = new AbortController();
  const stop = (): void => control.abort(new ConnectionError('the request was cut short', 'ABORTED'));
  const timer = setTimeout(
    () => control.abort(new ConnectionError(`no whole reply within ${timeoutMs / 1000} s`, 'ETIMEDOUT')),
    timeoutMs,
  );
  // undici heeds the signal only once it has a connection.
  const aborted = new Promise<never>((_, reject) =>
    control.signal.addEventListener('abort', () => setImmediate(reject, control.signal.reason)),
  );
  if (signal?.aborted) stop();
  signal?.addEventListener('abort', stop);
  try {
    return await Promise.race([exchange(new URL(url), options, control.signal), aborted]);
  } catch (error) {
    if (error instanceof ConnectionError) throw error;
    const { code = 'FAILED' } = error as NodeJS.ErrnoException;
    throw new ConnectionError(`the connection failed (${messageOf(error) || code})`, code);
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', stop);
  }
}

const REASON_KEYS = ['error', 'errors', 'title', 'message', 'reason', 'detail', 'details', 'description'];

function wordsOf(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  if (Array.isArray(value)) return value.flatMap(wordsOf);
  if (typeof value !== 'object' || value === null) return [];
  return REASON_KEYS.flatMap((key) => wordsOf((value as Record<string, unknown>)[key]));
}

/** What a server says in a body of JSON, XML, HTML or text, as one short line. It may quote the request. */
export function reasonOf(body: Buffer, hide = redact): string {
  let text = body.toString('utf8', 0, 16_384);
  try {
    text = wordsOf(JSON.parse(text)).join(': ') || text;
  } catch {
    text = text.replace(/<(style|script|RequestId|HostId)[^]*?(<\/\1>|$)|<[^<>]*>/gi, ' ');
  }
  // Secrets go first, since the start of one would no longer be recognised.
  return hide(text)
    .replace(/[\s\p{Cc}\uFFFD]+/gu, ' ')
    .trim()
    .slice(0, MAX_REASON_LENGTH);
}
