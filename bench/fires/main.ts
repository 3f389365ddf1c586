// `npm run bench:fires [DATA]`: fits the estimate of size, and judges it, the outlines and the headings.
import { join } from 'node:path';
import { packagePath } from '../../lib/support/package.js';
import { headingReport } from './headings.js';
import { mappedFires, outlineReport } from './outlines.js';
import { loadSeason } from './season.js';
import { sizeReport } from './size.js';

/** Fires discovered before this are fitted on, and the others judge the fit. */
const CUT = Date.parse('2026-07-08T00:00Z');

const data = process.argv[2] ?? packagePath('..', 'shared', 'data');
const [polar, goes, listings] = ['polar', 'goes', 'listings'].map((name) =>
  join(data, 'season-2026', `${name}.csv.gz`),
);
const perimeters = ['feed_2026', 'ca_co_2026'].map((name) => join(data, 'perimeters', `${name}.geojsonl.gz`));

const season = await loadSeason([polar, goes], listings);
const reports = [
  sizeReport(season, CUT),
  outlineReport(mappedFires(season, perimeters)),
  headingReport(season),
];
console.log(reports.join('\n\n'));
