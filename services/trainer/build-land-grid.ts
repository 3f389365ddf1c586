// `npm run land-grid -- [CSV]`: builds the shipped land grid again. models/land-grid/card.md describes the input.
import { writeFileSync } from 'node:fs';
import { landCellOf, type Land } from '../../lib/domain/geo/land-grid.js';
import { readTable } from '../../lib/formats/read/index.js';
import { LAND_GRID_PATH, emptyLandColumns, encodeLandGrid } from '../../lib/ml/land-grid-file.js';
import { InputError } from '../../lib/support/errors.js';
import { stderrLog } from '../../lib/support/log.js';
import { packagePath } from '../../lib/support/package.js';

const NAMES = ['latitude', 'longitude', 'igbp', 'elevation_m', 'relief_m', 'ecoregion_l3'];

const [path = packagePath('..', 'shared', 'data', 'static', 'land-grid.csv.gz')] = process.argv.slice(2);
const cells = new Map<number, Land>();
for await (const rows of readTable([path])) {
  if (rows.faults.length > 0)
    throw new InputError(`${path}:${rows.faults[0].line}: ${rows.faults[0].reason}`);
  const table = NAMES.map((name) => rows.column(name)?.numbers());
  for (let row = 0; row < rows.length; row++) {
    const values = table.map((column) => column?.[row] ?? NaN);
    const absent = values.findIndex(Number.isNaN);
    if (absent >= 0) throw new InputError(`${path}:${rows.line(row)} has no ${NAMES[absent]}.`);
    const [latitude, longitude, igbp, elevationM, reliefM, ecoregion] = values;
    cells.set(landCellOf({ latitude, longitude }), { igbp, elevationM, reliefM, ecoregion });
  }
}

const columns = emptyLandColumns(cells.size);
for (const [index, [cell, land]] of [...cells].sort(([a], [b]) => a - b).entries()) {
  columns.cell[index] = cell;
  for (const name of Object.keys(land) as (keyof Land)[]) columns[name][index] = land[name];
}
writeFileSync(LAND_GRID_PATH, encodeLandGrid(columns));
stderrLog.info(`Wrote ${cells.size} cells to ${LAND_GRID_PATH}.`);
