export { Forecaster, MODEL_NAME, forecast } from './forecaster.js';
export { burningWildfires, situationsAt } from './situation.js';
