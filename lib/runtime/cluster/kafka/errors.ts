import { EmberlineError, messageOf } from '../../../support/errors.js';
import { OutageError } from '../retry.js';
import type { ClusterSettings } from '../settings.js';
import { certificateRefusal } from '../tls.js';

const REFUSALS = /AUTHORIZATION_FAILED|SASL|INVALID_(SESSION_TIMEOUT|REPLICATION_FACTOR)|POLICY_VIOLATION/;

type KafkaFailure = Error & { type?: string; errors?: unknown[] };

function rootOf(error: unknown): KafkaFailure {
  const inner = (error as KafkaFailure).cause ?? (error as KafkaFailure).errors?.[0];
  return inner instanceof Error ? rootOf(inner) : (error as KafkaFailure);
}

/** The protocol's name for what went wrong, if a broker gave one. */
export const errorTypeOf = (error: unknown): string => rootOf(error).type ?? '';

function refusalIn(error: unknown): string | undefined {
  const root = rootOf(error);
  return REFUSALS.test(root.type ?? root.name) ? messageOf(root) : certificateRefusal(messageOf(root));
}

/** Whether a broker is there and says no, which no waiting would mend. */
export const isRefusal = (error: unknown): boolean => refusalIn(error) !== undefined;

export function explain(error: unknown, { brokers }: ClusterSettings): EmberlineError {
  if (error instanceof EmberlineError) return error;
  const where = `Kafka at ${brokers.join(',')}`;
  const [refusal, options] = [refusalIn(error), { cause: error }];
  return refusal === undefined
    ? new OutageError('kafka_unavailable', `${where} is unavailable: ${messageOf(rootOf(error))}`, options)
    : new EmberlineError('kafka_refused', `${where} refuses: ${refusal}`, options);
}
