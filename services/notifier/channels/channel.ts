import { messageOf } from '../../../lib/support/errors.js';
import { redact } from '../../../lib/support/log.js';
import { clip, oneLine } from '../words/text.js';
import type { Message } from '../words/wording.js';

export const SEND_TIMEOUT_MS = 15_000;

/** Resolves once the receiver has the message, with a warning if some of its recipients never will. */
export type Send = (message: Message, signal: AbortSignal) => Promise<string | void>;

export interface Channel {
  name: string;
  /** Differs whenever its config does. It holds secrets. */
  address: string;
  send: Send;
}

/** Why an attempt failed, in words that are safe to log. */
export class SendError extends Error {
  /** The receiver objects to this message, as opposed to being down, busy or wrongly addressed. */
  readonly refused: boolean;
  /** The receiver turns the sender away, for its login or its quota, and may ban one that insists. */
  readonly rebuffed: boolean;
  /** How long the receiver asked to be left alone. */
  readonly retryAfterMs: number;

  constructor(reason: string, { refused = false, rebuffed = false, retryAfterMs = 0 } = {}) {
    super(clip(oneLine(redact(reason)), 300));
    this.refused = refused;
    this.rebuffed = rebuffed;
    this.retryAfterMs = retryAfterMs;
  }
}

export type Attempt = { failure: SendError } | { failure?: undefined; warning?: string };

/** Sends once, for `timeoutMs` at most. The caller may cut it short through `control`. Never throws. */
export async function attempt(
  channel: Channel,
  message: Message,
  timeoutMs = SEND_TIMEOUT_MS,
  control = new AbortController(),
): Promise<Attempt> {
  const timer = setTimeout(() => control.abort(), timeoutMs);
  try {
    return { warning: (await channel.send(message, control.signal)) ?? undefined };
  } catch (error) {
    if (control.signal.aborted) return { failure: new SendError(`no answer within ${timeoutMs / 1000} s`) };
    return { failure: error instanceof SendError ? error : new SendError(messageOf(error)) };
  } finally {
    clearTimeout(timer);
  }
}

/** An id as headers may hold it. Distinct ids stay distinct. */
export const headerSafe = (id: string): string =>
  id.replace(/[^\w-]/g, (character) => `%${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
