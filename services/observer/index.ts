export { areaKm2, sizeCells } from './evidence.js';
export { examine } from './examine.js';
export { FLASH_MINUTES } from './glint.js';
export { PLAINLY_LARGE_CELLS, RECENT_MS, observer } from './stage.js';
export { blockOf, type KnownHeat } from './static-heat.js';
