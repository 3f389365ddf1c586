export { cellAt, frameOf, numbersOf, rowsOf, type Cell, type Frame } from './frame.js';
export { loadModel, shippedModelPath } from './model-file.js';
export { inputsOf, predict, type Model, type Predictions } from './model.js';
export { outputColumn } from './predictor.js';
export { WatchedModel } from './watched-model.js';
