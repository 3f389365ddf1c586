import { unescape } from 'node:querystring';
import { reasonOf, request, type ConnectionError } from '../../../lib/support/http.js';
import { redact, registerSecret } from '../../../lib/support/log.js';
import { VERSION } from '../../../lib/support/package.js';
import type { Section } from '../section.js';
import { SendError } from './channel.js';

/** Statuses that speak of the message. Any other failure may be mended without changing it. */
const REFUSALS = [400, 409, 413, 415, 422];
const REBUFFS = [401, 403, 429];
const MAX_ANSWER_BYTES = 4096;
const MIN_SECRET_LENGTH = 4;

/** The whole URL counts as a secret: for Slack and ntfy, it is the only one. */
export function endpointOf(section: Section): URL {
  const text = section.secret('url');
  if (!/^https?:\/\//i.test(text) || !URL.canParse(text))
    throw section.fault('url', 'must be an http or https URL');
  const url = new URL(text);
  registerSecret(url.href);
  try {
    decodeURIComponent(url.username);
    registerSecret(decodeURIComponent(url.password));
  } catch {
    throw section.fault('url', 'must write a % in its user or password as %25');
  }
  return url;
}

/** An error page often repeats parts of the request, and any part of the URL may be its secret. */
function hiding(url: URL, others: readonly string[]): (text: string) => string {
  const login = `${decodeURIComponent(url.username)}:${decodeURIComponent(url.password)}`;
  const pieces = `${url.pathname}${url.search}`
    .split(/[/?&=]/)
    .filter((piece) => piece.length >= MIN_SECRET_LENGTH);
  const secrets = [url.hostname, ...pieces, ...pieces.map((piece) => unescape(piece)), ...others];
  if (login !== ':') secrets.push(Buffer.from(login).toString('base64'));
  secrets.sort((a, b) => b.length - a.length);
  return (text) => secrets.reduce((rest, secret) => rest.replaceAll(secret, '[hidden]'), redact(text));
}

/** Follows no redirect, so that an alert and its credentials go only where the config says. */
export async function postJson(
  url: URL,
  body: string,
  headers: Record<string, string>,
  signal: AbortSignal,
  secrets: readonly string[] = [],
): Promise<void> {
  const reply = await request(url, {
    method: 'POST',
    headers: { 'content-type': 'application/json', 'user-agent': `Emberline/${VERSION}`, ...headers },
    body,
    signal,
    maxBytes: MAX_ANSWER_BYTES,
    overflow: 'cut',
  }).catch(({ code }: ConnectionError) => {
    // The system's message may name the host, which some services make the secret.
    throw new SendError(`the connection failed (${code === 'UND_ERR_SOCKET' ? 'ECONNRESET' : code})`);
  });
  const { ok, status, retryAfterMs } = reply;
  if (ok) return;
  const reason = reasonOf(reply.body, hiding(url, secrets));
  const redirect = status >= 300 && status < 400 ? ', a redirect, which is not followed' : '';
  throw new SendError(`HTTP ${status}${reason && ` (${reason})`}${redirect}`, {
    refused: REFUSALS.includes(status),
    rebuffed: REBUFFS.includes(status),
    retryAfterMs,
  });
}
