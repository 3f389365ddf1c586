// The headers of Emberline's own messages.
import type { Headers } from './kafka/records.js';

/** `sender:batch:index`. A message that is sent again has the same. */
const ID = 'emberline-id';
/** `ticket:part`, on rows whose submitter waits for a receipt. */
const TICKET = 'emberline-ticket';

/** A sender numbers its batches, and the messages that a batch has for one partition. */
export interface MessageId {
  sender: string;
  batch: number;
  index: number;
}

export interface TicketPart {
  ticket: string;
  part: string;
}

export function headersOf({ sender, batch, index }: MessageId, ticket?: TicketPart): Headers {
  const id = `${sender}:${batch}:${index}`;
  return ticket ? { [ID]: id, [TICKET]: `${ticket.ticket}:${ticket.part}` } : { [ID]: id };
}

export function idOf(headers: Headers | undefined): MessageId | undefined {
  const found = headers && /^([\w-]{1,32}):(\d{1,15}):(\d{1,15})$/.exec(headers[ID] ?? '');
  return found ? { sender: found[1], batch: Number(found[2]), index: Number(found[3]) } : undefined;
}

export function ticketOf(headers: Headers | undefined): TicketPart | undefined {
  const found = headers && /^([\w-]{1,32}):([\d.]{1,64})$/.exec(headers[TICKET] ?? '');
  return found ? { ticket: found[1], part: found[2] } : undefined;
}

/** For each sender, the latest batch and index taken from it. The longest silent come first. */
export type LatestIds = [sender: string, batch: number, index: number][];

/** A repeat from a sender that has been forgotten is processed again, which changes no total and no fire. */
const REMEMBERED_SENDERS = 64;

/** Knows a repeat, because each sender's messages first arrive in the order of their ids. */
export class RepeatFilter {
  private readonly latest: Map<string, LatestIds[number]>;

  constructor(list: LatestIds) {
    this.latest = new Map(list.map((entry) => [entry[0], entry]));
  }

  /** False for a repeat. */
  add({ sender, batch, index }: MessageId): boolean {
    const last = this.latest.get(sender);
    if (last && (batch - last[1] || index - last[2]) <= 0) return false;
    this.latest.delete(sender);
    this.latest.set(sender, [sender, batch, index]);
    return true;
  }

  list(): LatestIds {
    return [...this.latest.values()].slice(-REMEMBERED_SENDERS);
  }
}
