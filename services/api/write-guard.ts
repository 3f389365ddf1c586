import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { GUEST_KEY_HEADER } from '../../lib/runtime/embedded/guest.js';
import type { ApiContext } from './context.js';
import { HttpError } from './errors.js';

export const isLoopback = (host: string): boolean =>
  /^(localhost|127(\.\d{1,3}){3}|::1|\[::1\])$/i.test(host);

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

/** Whether a write is open to this machine's users, needs the token, or is never taken. */
export function writeAccess({
  settings,
  mode,
}: Pick<ApiContext, 'settings' | 'mode'>): 'open' | 'token' | 'closed' {
  if (mode === 'simulated') return 'closed';
  if (settings.token !== undefined) return 'token';
  return isLoopback(settings.host) ? 'open' : 'closed';
}

/**
 * A browser names the page that a request comes from. A site that points its own name at 127.0.0.1 passes
 * that test, but still shows in the Host header. So does a reverse proxy, which would let the world write.
 */
function isLocalRequest({ host = '', origin, ...headers }: IncomingHttpHeaders): boolean {
  const site = headers['sec-fetch-site'];
  return (
    isLoopback(host.replace(/:\d+$/, '')) &&
    (origin === undefined || origin === `http://${host}`) &&
    (site === undefined || site === 'same-origin' || site === 'none') &&
    headers['x-forwarded-for'] === undefined &&
    headers.forwarded === undefined
  );
}

export function checkFolderKey(
  headers: IncomingHttpHeaders,
  { folderKey }: Pick<ApiContext, 'folderKey'>,
): void {
  if (folderKey && timingSafeEqual(digest(String(headers[GUEST_KEY_HEADER])), digest(folderKey))) return;
  throw new HttpError(401, 'unauthorized', 'This service holds another data folder.');
}

/** Throws unless the request may change state. */
export function checkWrite(
  headers: IncomingHttpHeaders,
  context: Pick<ApiContext, 'settings' | 'mode'>,
): void {
  const access = writeAccess(context);
  if (access === 'token') {
    const given = /^Bearer +(.+)$/i.exec(headers.authorization ?? '')?.[1] ?? '';
    if (timingSafeEqual(digest(given), digest(context.settings.token ?? ''))) return;
    const problem = given
      ? 'That is not the token that this service was started with (--token).'
      : 'Writes need the token, as "Authorization: Bearer TOKEN".';
    throw new HttpError(401, 'unauthorized', problem);
  }
  if (context.mode === 'simulated') {
    throw new HttpError(
      403,
      'simulated',
      'The demo keeps real data out. Start without --demo to load detections.',
    );
  }
  if (access === 'closed') {
    throw new HttpError(
      403,
      'forbidden',
      'This service listens beyond loopback, so writes need a token. Start it with --token.',
    );
  }
  if (!isLocalRequest(headers)) {
    throw new HttpError(
      403,
      'forbidden',
      'This write comes from another website, host name or proxy. Such writes need a token: start with --token.',
    );
  }
}
