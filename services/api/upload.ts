import type { FastifyRequest } from 'fastify';
import { InputError } from '../../lib/support/errors.js';
import { readUpload, type ReadUpload, type Upload } from '../ingest/index.js';
import type { Body } from './budget/body.js';
import { Visit } from './budget/visit.js';

/** Lends `use` the rows in a request's body, in a scope that has called `acceptBodies`. They end if the client leaves. */
export function withUpload<Result>(
  request: FastifyRequest,
  options: Omit<Upload, 'content'>,
  use: (read: ReadUpload) => Promise<Result>,
): Promise<Result> {
  const { content, filename } = (request.body as Body | undefined) ?? {};
  if (!content || ('length' in content && content.length === 0))
    throw new InputError('The body is empty. Send a file of detections, as in: curl --data-binary @FILE');
  return readUpload(
    { ...options, content, origin: filename || options.origin },
    Visit.of(request).signal,
    use,
  );
}
