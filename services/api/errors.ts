import type { FastifyError } from 'fastify';
import {
  EmberlineError,
  InputError,
  LimitError,
  UnavailableError,
  UsageError,
} from '../../lib/support/errors.js';
import { redact, sparingly } from '../../lib/support/log.js';
import type { ApiContext, App } from './context.js';

/** A refusal that only HTTP has. */
export class HttpError extends EmberlineError {
  constructor(
    readonly status: number,
    code: string,
    message: string,
  ) {
    super(code, message);
  }
}

function statusOf(error: EmberlineError): number {
  if (error instanceof HttpError) return error.status;
  if (error.code === 'not_found') return 404;
  if (error instanceof UsageError || error instanceof InputError) return 400;
  if (error instanceof LimitError) return 413;
  return error instanceof UnavailableError ? 503 : 500;
}

/** Gives fastify's own refusals our codes, and words that name the way out. */
function explain(error: FastifyError, { settings }: ApiContext): EmberlineError | undefined {
  if (error.code === 'FST_ERR_CTP_BODY_TOO_LARGE') {
    return new LimitError(
      `The body is over the limit of ${settings.maxBodyMb} MiB (--max-body-mb). Compress it, split it, or use "emberline backfill".`,
    );
  }
  const [fault] = error.validation ?? [];
  if (fault) {
    const { allowedValues, additionalProperty } = fault.params as {
      allowedValues?: string[];
      additionalProperty?: string;
    };
    if (additionalProperty)
      return new UsageError(`This route has no parameter "${additionalProperty}". See /docs.`);
    return new UsageError(
      `${fault.instancePath.slice(1)} ${allowedValues ? `must be one of ${allowedValues.join(', ')}` : fault.message}.`,
    );
  }
  return error.statusCode && error.statusCode < 500
    ? new HttpError(error.statusCode, 'wrong_usage', error.message)
    : undefined;
}

/** Every failure is answered as `{code, message}`. */
export function answerErrors(app: App, context: ApiContext): void {
  const unavailable = sparingly(context.log);
  app.setErrorHandler((error: FastifyError, request, reply) => {
    // Nobody is left to hear of it, and it is no fault of the service.
    if (request.raw.socket.destroyed) return reply.code(499).send();
    const known = error instanceof EmberlineError ? error : explain(error, context);
    if (!known) context.log.warn(`${request.method} ${request.routeOptions.url} failed: ${error.stack}`);
    if (known instanceof UnavailableError) unavailable.warn(known.message);
    const { code, message } = known ?? {
      code: 'internal',
      message: "Emberline failed. The service's log has the details.",
    };
    if (code === 'busy') reply.header('retry-after', 10);
    return reply
      .code(known ? statusOf(known) : 500)
      .removeHeader('content-disposition')
      .type('application/json')
      .send({ code, message: redact(message) });
  });
}
