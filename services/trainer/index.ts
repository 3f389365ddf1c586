export { examplesForPredicting } from './examples.js';
export { loadRecipe, shippedRecipes } from './recipe.js';
export { metricsOf, summaryOf } from './report.js';
export { predictionsCsv, refuseOverwriting, writeLines } from './rows-csv.js';
export { runRecipe } from './run.js';
export { trainModel } from './train.js';
export { playHours, recordSituations } from './outlook/record.js';
