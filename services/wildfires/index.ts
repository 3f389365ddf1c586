export { keep, type Kept, type Means } from './keeper.js';
export { ownHeatOf, type Locate } from './parts.js';
export { touches, whereaboutsDuring, type Vicinity, type Whereabouts } from './places.js';
export * from './query.js';
export { grounds, ownersIn, wildfiresUnder, type Heat } from './tables.js';
export { forebears } from './forebears.js';
