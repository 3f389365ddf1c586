// Each chart is a set of options for Observable Plot, free of Node's modules. A browser draws one with
// `Plot.plot`, and `render.ts` makes an image of it.
export { rankedBars, type Bar } from './bars.js';
export {
  INTENSITY_COLORS,
  choropleth,
  intensityBreaks,
  isOnNationalMap,
  type MapCounty,
} from './choropleth.js';
export { monthsByYear, timeline, type PeriodTotal } from './lines.js';
export { ACCENT, framed, megawatts, shortNumber, type Frame } from './style.js';
