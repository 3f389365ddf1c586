export { fetchYearlyFiles, seriesOf } from './archive/firms.js';
export { fetchPastIncidents } from './archive/wfigs.js';
export { demoClock, playDemo } from './demo/play.js';
export { startPoller } from './poller.js';
export { clockAheadSeconds, listSources, registerSourceMetrics, type Source } from './status.js';
export { weatherOf } from './weather/stored.js';
