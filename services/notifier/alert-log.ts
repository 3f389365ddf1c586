import { wholeAlert, type Alert } from '../../lib/domain/messages/alert.js';
import type { Stage } from '../../lib/runtime/stage.js';
import { jsonTable, type StateReader } from '../../lib/runtime/store/table.js';

export interface LoggedAlert extends Alert {
  /** Its place in the log: 1, 2, 3 and so on. Streams and deliveries resume from it. */
  sequence: number;
}

const log = jsonTable<LoggedAlert>('alert', 1);
const sequenceOfId = jsonTable<number>('alert-id', 1);

export const logKey = (sequence: number): string => String(sequence).padStart(16, '0');

export async function findAlert(state: StateReader, id: string): Promise<LoggedAlert | undefined> {
  const sequence = await state.get(sequenceOfId, id);
  const alert = sequence === undefined ? undefined : await state.get(log, logKey(sequence));
  return alert && wholeAlert(alert);
}

/** 0 while the log is empty. */
export async function lastSequence(state: StateReader): Promise<number> {
  const [entry] = await state.scan(log, { limit: 1, reverse: true });
  return entry?.[1].sequence ?? 0;
}

/** Oldest first. */
export async function alertsAfter(
  state: StateReader,
  sequence: number,
  limit: number,
): Promise<LoggedAlert[]> {
  return (await state.scan(log, { from: logKey(sequence + 1), limit })).map(([, alert]) => wholeAlert(alert));
}

/** Newest first. */
export async function alertsBefore(
  state: StateReader,
  sequence: number | undefined,
  limit: number,
): Promise<LoggedAlert[]> {
  const to = sequence === undefined ? undefined : logKey(sequence);
  return (await state.scan(log, { to, limit, reverse: true })).map(([, alert]) => wholeAlert(alert));
}

/** Gives each alert its place in the one log that the API and every delivery read. */
export function notifier(): Stage<'alerts'> {
  return {
    async process(alerts, { state }) {
      let sequence: number | undefined;
      for (const alert of alerts) {
        if (await state.get(sequenceOfId, alert.id)) continue;
        sequence = (sequence ?? (await lastSequence(state))) + 1;
        state.put(log, logKey(sequence), { ...alert, sequence });
        state.put(sequenceOfId, alert.id, sequence);
      }
      return {};
    },
  };
}
