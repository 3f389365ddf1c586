import { Readable } from 'node:stream';
import type { FastifyReply } from 'fastify';

/**
 * Sends an answer as fast as the client reads it, and makes no more of it once the client has left. A failure
 * after the first piece cuts the connection, so that part of an answer never passes for the whole.
 */
export function sendPieces(reply: FastifyReply, pieces: AsyncIterable<string | Uint8Array>): FastifyReply {
  return reply.send(Readable.from(pieces, { objectMode: false }));
}

/** A JSON array whose items come in chunks. */
export async function* jsonArray(
  chunks: AsyncIterable<readonly unknown[]> | Iterable<readonly unknown[]>,
): AsyncGenerator<string> {
  let lead = '[';
  for await (const chunk of chunks) {
    if (chunk.length === 0) continue;
    yield lead + JSON.stringify(chunk).slice(1, -1);
    lead = ',';
  }
  yield lead === '[' ? '[]' : ']';
}
