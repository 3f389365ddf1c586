import { request as httpRequest, type IncomingMessage } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { registerSecret } from '../../../lib/support/log.js';
import { VERSION } from '../../../lib/support/package.js';
import type { Section } from '../section.js';
import { SendError } from './channel.js';

/** Statuses that speak of the message. Any other failure may be mended without changing it. */
const REFUSALS = [400, 409, 413, 415, 422];
const MAX_ANSWER_BYTES = 4096;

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

/** Reads a Retry-After header, which holds seconds or a date. */
export function retryAfterMs(header: string | undefined, now = Date.now()): number {
  if (header === undefined) return 0;
  const waitMs = /^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - now;
  return waitMs > 0 ? waitMs : 0;
}

/** Follows no redirect, so that an alert and its credentials go only where the config says. */
export async function postJson(
  url: URL,
  body: string,
  headers: Record<string, string>,
  signal: AbortSignal,
): Promise<void> {
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    const request = url.protocol === 'https:' ? httpsRequest : httpRequest;
    const allHeaders = {
      'content-type': 'application/json',
      'user-agent': `Emberline/${VERSION}`,
      ...headers,
    };
    request(url, { method: 'POST', headers: allHeaders, signal }, resolve)
      // The system's message may name the host, which some services make the secret.
      .on('error', ({ code }: NodeJS.ErrnoException) =>
        reject(new SendError(`the connection failed (${code})`)),
      )
      .end(body);
  });
  const answer = await startOf(response);
  const status = response.statusCode ?? 0;
  if (status >= 200 && status < 300) return;
  // An error page often repeats the path. Only a bare code, such as Slack's "no_service", is safe to show.
  const code = /^[a-z_]{1,40}$/.test(answer) && !url.href.includes(answer) ? ` (${answer})` : '';
  const redirect = status >= 300 && status < 400 ? ', a redirect, which is not followed' : '';
  throw new SendError(`HTTP ${status}${code}${redirect}`, {
    refused: REFUSALS.includes(status),
    retryAfterMs: retryAfterMs(response.headers['retry-after']),
  });
}

async function startOf(response: IncomingMessage): Promise<string> {
  let text = '';
  try {
    for await (const chunk of response) if ((text += String(chunk)).length > MAX_ANSWER_BYTES) break;
  } catch {
    // The status has settled the outcome, whatever becomes of the body.
  }
  return text.trim();
}
