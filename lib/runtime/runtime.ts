import type { Intake } from '../domain/detections/batch.js';
import type { StateReader } from './store/table.js';
import type { State } from './store/transaction.js';
import type { Receipt } from './stage.js';
import type { Published } from './streams.js';

/** A running topology, as the API, the poller and the commands see it. */
export interface Runtime {
  readonly kind: 'embedded' | 'cluster';
  readonly state: StateReader;
  /** Resolves once the rows are durable. */
  submit(intake: Intake): Promise<Receipt>;
  /** Resolves once the messages are durable. On a cluster, their stages may read them later. */
  publish(messages: Published): Promise<void>;
  /** Changes state that no stage owns, such as a source's status, atomically and durably. */
  update<Result>(work: (state: State) => Result | Promise<Result>): Promise<Result>;
  /** Calls `listener` when the alert log may have grown. Returns the function that ends that. */
  onAlerts(listener: () => void): () => void;
  /** Throws, with the reason, while rows cannot be taken or answers may be short. */
  checkReady(): Promise<void>;
  close(): Promise<void>;
}
