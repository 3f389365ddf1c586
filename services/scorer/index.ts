export * from './model.js';
export * from './place-history.js';
export * from './predictions/index.js';
export { PIXEL_RULE, pixelVerdict, sightingOf, watchRule } from './rules.js';
export { scoresOf, type FireScore } from './scores.js';
export type { ScorerOptions } from './settings.js';
export { scorer } from './stage.js';
export { Watchlist, type Candidate } from './watchlist.js';
export { whereabouts } from './towns.js';
