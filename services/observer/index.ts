export { areaKm2, sizeCells } from './evidence.js';
export { examine, isLive, observer } from './stage.js';
export { blockOf, type KnownHeat } from './static-heat.js';
