import type { Boundaries } from '../lib/domain/counties/boundaries.js';
import type { EmbeddedOptions } from '../lib/runtime/embedded/runtime.js';
import type { Runtime } from '../lib/runtime/runtime.js';
import type { Log } from '../lib/support/log.js';

export interface Opened<Kind extends Runtime = Runtime> {
  runtime: Kind;
  boundaries: Boundaries;
}

export interface OpenOptions extends EmbeddedOptions {
  log: Log;
  /** Hands large batches of live rows to other threads. */
  threads?: boolean;
  /** Refuses a folder that a service holds, where others write by way of that service. */
  alone?: boolean;
}
