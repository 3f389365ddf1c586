export { patchOf } from './burns.js';
export { areaKm2, evidenceOf, sizeCells } from './evidence.js';
export { examine, examineStored } from './examine.js';
export { FLASH_MINUTES } from './glint.js';
export { RECENT_MS, observer } from './stage.js';
export { blockOf, type KnownHeat } from './static-heat.js';
