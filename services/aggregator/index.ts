export { countedRows, storedPasses, type RowsQuery } from './counted-rows.js';
export { coverageOf, type Coverage } from './coverage.js';
export { storedDays } from './months.js';
export { prunableDays } from './prunable.js';
export * from './query.js';
export { parseSatellites } from './satellite-filter.js';
export { aggregator } from './stage.js';
export type { ConditionMeans } from './tally.js';
export { howUnusual, type TypedUnusualQuery, type Unusual } from './unusual.js';
