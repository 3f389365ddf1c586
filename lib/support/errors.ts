/** A failure that users can act on. Its message is shown as it stands, and its code is stable. */
export class EmberlineError extends Error {
  constructor(
    readonly code: string,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
    this.name = new.target.name;
  }
}

/** A wrong flag, setting or parameter: exit status 2, or HTTP 400. */
export class UsageError extends EmberlineError {
  constructor(message: string, code = 'wrong_usage') {
    super(code, message);
  }
}

/** A file or request body that cannot be read as a whole: exit status 1, or HTTP 400. */
export class InputError extends EmberlineError {
  constructor(message: string, options?: ErrorOptions) {
    super('bad_input', message, options);
  }
}

/** Input past one of the documented limits: exit status 1, or HTTP 413. */
export class LimitError extends EmberlineError {
  constructor(message: string) {
    super('limit_exceeded', message);
  }
}

/** State cannot be read or written right now: exit status 1, or HTTP 503. */
export class UnavailableError extends EmberlineError {}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
