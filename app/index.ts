// What `import 'emberline'` gives. docs/library.md describes it.
import type { Emberline, Options } from './library/types.js';

export type * from './library/types.js';
export type { Log } from '../lib/support/log.js';
export type { Pruned } from './prune.js';
export type { Coverage, Total, Unusual } from '../services/api/answers/totals.js';
export type { FireDetail, FireFeature, FireList } from '../services/api/answers/fires.js';
export type { WildfireDetail, WildfireFeature, WildfireList } from '../services/api/answers/wildfires.js';
export type { IncidentList } from '../services/api/answers/incidents.js';
export type { LoggedAlert as Alert } from '../services/notifier/alert-log.js';
export {
  EmberlineError,
  InputError,
  LimitError,
  UnavailableError,
  UsageError,
} from '../lib/support/errors.js';

/** Opens a data folder or a cluster. Given neither, it keeps everything in memory. */
export async function open(options: Options = {}): Promise<Emberline> {
  const [{ checkOptions }, { openEmberline }] = await Promise.all([
    import('./library/options.js'),
    import('./library/emberline.js'),
  ]);
  return openEmberline(...checkOptions(options));
}
