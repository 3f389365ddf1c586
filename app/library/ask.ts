import { EmberlineError, LimitError, UnavailableError, UsageError } from '../../lib/support/errors.js';
import type { App } from '../../services/api/index.js';

function errorOf(status: number, { code, message }: { code: string; message: string }): EmberlineError {
  if (status === 413) return new LimitError(message);
  if (status < 500) return new UsageError(message, code);
  return new (status === 503 ? UnavailableError : EmberlineError)(code, message);
}

/** Asks a route within the process, with no socket, so that the library's checks and answers are those of the API. */
export async function ask<Answer>(app: App, path: string, query: object = {}): Promise<Answer> {
  const given = Object.entries(query).filter(([, value]) => value !== undefined);
  if (given.some(([name]) => name === 'format'))
    throw new UsageError(
      'The library answers with objects, and takes no format. For files, use the command or the API.',
    );
  const search = new URLSearchParams(given.map(([name, value]): [string, string] => [name, String(value)]));
  const reply = await app.inject(`${path}?${search.toString()}`);
  if (reply.statusCode === 308) return ask(app, reply.headers.location as string);
  if (reply.statusCode !== 200) throw errorOf(reply.statusCode, reply.json());
  return reply.json<Answer>();
}
