// Reads tables of any kind: CSV however it was saved, xlsx, JSON, GeoJSON, KML, shapefiles, Parquet, Arrow
// and SQLite; plain or packed; from files, folders and globs. `types.ts` describes what comes out.
//
//   for await (const rows of readTable(paths, { columns: ['acres', 'state'] })) {
//     const acres = rows.column('acres')?.numbers();
//     const states = textsOf(rows.column('state')!);
//   }

export { Scratch, bufferSource, fileSource } from './bytes.js';
export { isMissing, nameFinder, nameKey, quoted, shorten, wordsOf } from './cells.js';
export { codedColumn, jsonOf, textsOf } from './columns.js';
export { flattenFeature } from './features.js';
export { readSource } from './formats.js';
export { centreOfText } from './geometry.js';
export { featuresOfJson, readLayer, type LayerFeature } from './layer.js';
export { LIMITS, WrongKindError, damaged, pastLimit } from './limits.js';
export { parseNumber } from './numbers.js';
export { AXES, POSITION_NAMES, readPositions } from './positions.js';
export { Reasons } from './reasons.js';
export { hasKeys, isRecord, recordRows, type PlainRecord } from './records.js';
export { listSources, readTable, withShares } from './sources.js';
export { DateOrderVote, hasZone, parseClock, parseStamp, type DateOrder, type Stamp } from './dates.js';
export type { Coded, Column, Fault, Rows, Source, TableOptions } from './types.js';
export { unpack } from './unpack.js';
export { ZONE_NAMES, offsetFinder } from './zones.js';
