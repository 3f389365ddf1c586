import { SHEET_FORMATS } from '../lib/reports/sheet.js';
import { choice, number, text, toggle } from '../lib/support/settings/setting.js';
import { totalsOptions } from './totals-options.js';

const { from, to, state, county, out } = totalsOptions;

export const wildfiresOptions = {
  ...{ from, to, state, county },
  name: text('any part of the name, or of a former one', 'text'),
  kind: text(
    'wildfire, prescribed, unlisted or complex, with commas between (default: all but complex)',
    'kinds',
  ),
  status: text('burning, quiet or out, with commas between', 'statuses'),
  minAcres: number('the least size', 0, { min: 0, max: 1e8 }),
  unrecorded: toggle('add the small unlisted fires of loaded history, which is slower', false),
  sort: choice('the order, where growth goes by the fastest day (default: size)', [
    'size',
    'growth',
    'newest',
  ]),
  by: choice('sum the acres instead', ['county', 'state', 'year']),
  limit: number('the most rows; 0 gives all, or 50 wildfires in a table', 0, {
    min: 0,
    max: 1e9,
    whole: true,
  }),
  format: choice('how to write them (default: as the ending of --out says, else table)', [
    'table',
    ...SHEET_FORMATS,
  ]),
  out,
};
