export { countedRows, type RowsQuery } from './counted-rows.js';
export * from './query.js';
export { parseSatellites } from './satellite-filter.js';
export { aggregator } from './stage.js';
export type { ConditionMeans } from './tally.js';
