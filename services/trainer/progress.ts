import { silentLog, type Log } from '../../lib/support/log.js';
import { progressBar, type Progress } from '../../lib/support/progress.js';

/** A caller that wants no log wants no bar either. */
export const barFor = (label: string, log: Log): Progress =>
  log === silentLog ? { update: () => undefined, stop: () => undefined } : progressBar(label);
