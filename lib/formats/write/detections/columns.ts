import type { Detections } from '../../../domain/detections/batch.js';
import { CONFIDENCES, SATELLITES, SourceType, TIERS } from '../../../domain/detections/codes.js';
import { brightness, countyColumn, days, frpMw, timeColumn, type Column } from '../parquet/columns.js';

/** FIRMS numbers the types from 0, and leaves them out of its live feeds. */
function firmsTypes({ length, sourceType }: Detections): Float64Array {
  const cells = new Float64Array(length);
  for (let row = 0; row < length; row++)
    cells[row] = sourceType[row] === SourceType.unknown ? NaN : sourceType[row] - SourceType.vegetation;
  return cells;
}

/** FIRMS calls its standard processing SP. */
const VERSIONS = TIERS.map((tier) => (tier === 'standard' ? 'SP' : tier.toUpperCase()));

/**
 * FIRMS's columns, and the county: all that totals depend on. Where a batch's own array will do, it is the
 * column, so a batch that has been written is used up.
 */
export function exportColumns(geoids: readonly string[], simulated = false): Column[] {
  const mark: Column = { name: 'simulated', type: ['true'], cells: ({ length }) => new Uint8Array(length) };
  return [
    { name: 'latitude', type: 'double', cells: (batch) => batch.latitude },
    { name: 'longitude', type: 'double', cells: (batch) => batch.longitude },
    { name: 'brightness', type: 'double', cells: brightness },
    { name: 'acq_date', type: 'day', cells: days },
    timeColumn(4),
    { name: 'satellite', type: SATELLITES, cells: (batch) => batch.satellite },
    { name: 'confidence', type: CONFIDENCES, cells: (batch) => batch.confidence },
    { name: 'version', type: VERSIONS, cells: (batch) => batch.tier },
    { name: 'frp', type: 'double', cells: frpMw },
    { name: 'daynight', type: ['unknown', 'D', 'N'], cells: (batch) => batch.dayNight },
    { name: 'type', type: 'integer', cells: firmsTypes },
    countyColumn('geoid', geoids),
    ...(simulated ? [mark] : []),
  ];
}
