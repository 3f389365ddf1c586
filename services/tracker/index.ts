export { SIZE_FIT, acresOf, estimateAcres, measuresOf, type Measures } from './estimate.js';
export { latestRecord, resolveFires, resolveHeads, wholeRecord, type StoredHead } from './fires.js';
export { headingOf } from './heading.js';
export { kinds, kindsOf, type Kinds } from './kinds.js';
export { foundingOf } from './ids.js';
export { fireIdsNear } from './nearby.js';
export { outlineAround, outlineOf } from './outline.js';
export { estimatesOver, pixelsOf } from './playback.js';
export * from './query.js';
export { livePasses, type FirePass, type FireRecord, type StoredFire } from './record.js';
export { running, trails, type Running } from './running.js';
export { tracker } from './stage.js';
export { footprint, summarise, timelineOf, type TimelineEntry } from './summary.js';
export {
  SITE_WIDTH,
  cellOfSite,
  periodOfMinute,
  periodOfTile,
  tileKey,
  tileOf,
  tiles,
  tilesAround,
} from './tiles.js';
export * from './tunables.js';
export { tilesIntoSlots } from './upgrade.js';
