import { clusterSettings, topicSettings } from '../lib/runtime/cluster/settings.js';
import { choice, number, text, toggle } from '../lib/support/settings/setting.js';
import { apiSettings } from '../services/api/settings.js';
import { readSettings } from '../services/ingest/read-settings.js';
import { deliverySettings } from '../services/notifier/settings.js';
import { pollerSettings } from '../services/poller/settings.js';
import { predictionSettings } from '../services/scorer/predictions/settings.js';
import { scorerSettings } from '../services/scorer/settings.js';

export { deliverySettings, readSettings };

/** Where state is kept. Every command that reads it takes these. */
export const stateSettings = {
  data: text('the data folder', 'dir', 'emberline-data'),
  ...clusterSettings,
};

/** Every command that adds rows takes these instead. */
export const writerSettings = { ...stateSettings, ...topicSettings };

/** Every command that joins a consumer group takes these. */
export const memberSettings = {
  sessionSeconds: number("how long a cluster's worker may be silent before others take over", 10, {
    min: 1,
    max: 1800,
  }),
};

/** What the stages need. Every command that runs them takes these. */
export const topologySettings = {
  counties: text(
    'county boundaries as GeoJSON, gzipped or not, or a zipped shapefile (default: the stored or shipped ones)',
    'file',
  ),
  ...scorerSettings,
};

export const backfillSettings = {
  ...writerSettings,
  ...topologySettings,
  ...readSettings,
  threads: number('with more than 1, a large load gives each branch of the topology a thread', 2, {
    min: 1,
    max: 1024,
    whole: true,
  }),
};

export const fetchSettings = {
  ...writerSettings,
  ...topologySettings,
  threads: backfillSettings.threads,
  firmsUrl: pollerSettings.firmsUrl,
  wfigsUrl: pollerSettings.wfigsUrl,
  wfigs: pollerSettings.wfigs,
};

/** An option of one load, and no setting: a variable or config file that skipped every fire would be a trap. */
export const loadOnly = choice('skip the fires, which a later backfill of the same files adds', ['totals']);

export const pruneSettings = { ...writerSettings, ...topologySettings };

export const removeSettings = { ...pruneSettings, ...readSettings };

export const serveSettings = {
  ...apiSettings,
  ...writerSettings,
  poll: toggle('poll the live feeds', true),
  demo: toggle('play a simulated season in memory, apart from any real data', false),
  keepDays: number('prune rows and fires older than this many days, and keep their totals; 0 keeps all', 0, {
    min: 0,
    max: 36_500,
    whole: true,
  }),
  ...memberSettings,
  ...pollerSettings,
  ...topologySettings,
  ...predictionSettings,
  ...deliverySettings,
};

export const workerSettings = {
  ...clusterSettings,
  ...topicSettings,
  ...memberSettings,
  metricsPort: number('the port for /metrics, /healthz and /readyz; a free one if it is taken', 9464, {
    min: 0,
    max: 65_535,
    whole: true,
  }),
  metricsHost: text('the address for /metrics, /healthz and /readyz', 'host', '127.0.0.1'),
  poll: toggle('poll the live feeds', true),
  ...pollerSettings,
  ...readSettings,
  ...topologySettings,
  ...deliverySettings,
};

/** What `open()` takes. Unlike the service, it keeps no folder and polls no feed unless it is told to. */
export const librarySettings = {
  ...serveSettings,
  ...backfillSettings,
  data: text('the data folder', 'dir'),
  poll: toggle('poll the live feeds', false),
};
