import { CHART_TYPES } from '../lib/reports/chart-types.js';
import { GROUPINGS } from '../lib/reports/report.js';
import { choice, text, toggle } from '../lib/support/settings/setting.js';

export const totalsOptions = {
  from: text('the first day, as yyyy-MM-dd, MM/dd/yyyy or MM-dd-yyyy', 'date'),
  to: text('the last day', 'date'),
  state: text("a state's name or postal code", 'state'),
  county: text("a county's name or GEOID", 'county'),
  by: choice("what to split each county's total by, or state to sum them", GROUPINGS, 'county'),
  satellite: text('names with commas between, or all (default: every one but GOES)', 'name'),
  exclude: text('leave out implausible pixels, flares and volcanoes: suspect, static, or both', 'parts'),
  format: choice('how to write the totals (default: as the ending of --out says, else table)', [
    'table',
    'csv',
    'json',
    'geojson',
    'shapefile',
    'parquet',
    'xlsx',
  ]),
  allColumns: toggle("give every column in a county's or state's CSV, a shapefile or GeoJSON", false),
  labelled: toggle(
    'give every column, and name the period and filters in each row and in the default name',
    false,
  ),
  out: text("a file to write instead of standard output, or a folder for the report's default name", 'path'),
  chart: text('also draw a chart, as .svg or .png', 'file'),
  chartType: choice('which chart (default: the one that suits the report)', CHART_TYPES),
};
