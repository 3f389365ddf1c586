import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { Busboy, type BusboyHeaders } from '@fastify/busboy';
import { errorCodes, type FastifyRequest } from 'fastify';
import { CHUNK_BYTES, Scratch, atLeast } from '../../../lib/formats/read/bytes.js';
import { EmberlineError, InputError } from '../../../lib/support/errors.js';
import { SMALL_UPLOAD_BYTES, type Upload } from '../../ingest/index.js';
import type { App } from '../context.js';
import { Visit } from './visit.js';

export interface Body {
  content: Upload['content'];
  /** Of a form's file. */
  filename?: string;
}

type Keep = (chunks: AsyncIterable<Buffer>) => Promise<Body['content']>;

const tooLarge = (): Error => new errorCodes.FST_ERR_CTP_BODY_TOO_LARGE();

async function* limited(payload: Readable, maxBytes: number): AsyncGenerator<Buffer> {
  let bytes = 0;
  // The connection must outlive a refusal, to carry it.
  for await (const chunk of payload.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    if ((bytes += chunk.length) > maxBytes) throw tooLarge();
    yield chunk;
  }
}

/** Keeps a small body in memory, and any other in a file that is removed when the request is over. */
function keeper(request: FastifyRequest, mostBytes: number): Keep {
  const visit = Visit.of(request);
  return async (chunks) => {
    const source = chunks[Symbol.asyncIterator]();
    const head: Buffer[] = [];
    for (let bytes = 0; bytes < SMALL_UPLOAD_BYTES;) {
      const next = await source.next();
      if (next.done) return Buffer.concat(head);
      head.push(next.value);
      bytes += next.value.length;
    }
    const room = await request.server.budget.take('disk', mostBytes, visit.signal);
    const scratch = new Scratch();
    visit.whenOver(() =>
      scratch
        .remove()
        .catch(() => undefined)
        .finally(() => room.release()),
    );
    async function* whole(): AsyncGenerator<Buffer> {
      yield* head.splice(0);
      yield* { [Symbol.asyncIterator]: () => source };
    }
    // Each write takes a turn of the event loop, which a heavy read can make long.
    const file = await scratch.save(atLeast(whole(), CHUNK_BYTES));
    room.release(file.size);
    return file;
  };
}

async function fileOfForm(request: FastifyRequest, chunks: AsyncIterable<Buffer>, keep: Keep): Promise<Body> {
  let files = 0;
  let first: Promise<Body> | undefined;
  try {
    const form = new Busboy({ headers: request.headers as BusboyHeaders, limits: { fields: 0 } });
    form.on('file', (_field, file, filename: string | undefined) => {
      file.on('error', () => undefined);
      if (files++ > 0) return void file.resume();
      // A form that breaks off would leave its file open for ever.
      form.on('error', (error: Error) => file.destroy(error));
      first = keep(file).then((content) => ({ content, filename: filename?.slice(0, 200) }));
      first.catch((error: Error) => form.destroy(error));
    });
    await pipeline(chunks, form);
    if (first && files === 1) return await first;
  } catch (error) {
    await first?.catch(() => undefined);
    if (error instanceof EmberlineError || error instanceof errorCodes.FST_ERR_CTP_BODY_TOO_LARGE)
      throw error;
    throw new InputError('The form is damaged or cut short. Send it again.');
  }
  await first;
  throw new InputError(`The form holds ${files} files. Send one a request, or zip them.`);
}

/** Gives the routes of this scope a `Body`: the request's own bytes, whatever type they claim, or a form's file. */
export function acceptBodies(app: App): void {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', (request: FastifyRequest, payload: Readable) =>
    Visit.of(request).run(async (): Promise<Body> => {
      const { bodyLimit } = request.routeOptions;
      const mostBytes = Number(request.headers['content-length'] ?? bodyLimit);
      if (mostBytes > bodyLimit) throw tooLarge();
      const [chunks, keep] = [limited(payload, bodyLimit), keeper(request, mostBytes)];
      const isForm = /^multipart\/form-data/i.test(request.headers['content-type'] ?? '');
      return isForm ? fileOfForm(request, chunks, keep) : { content: await keep(chunks) };
    }),
  );
}
