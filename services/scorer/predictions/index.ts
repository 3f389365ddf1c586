export { NEXT_DAY_COLUMNS, monthExample, nextDayExample, polarFrpMw, sizeExample } from './examples.js';
export { Predictor, openFires } from './predictor.js';
export { fitRanges, rangeOf, rangesIn, type RangeKnot } from './range.js';
export { SIZE_CLASSES } from './size-class.js';
