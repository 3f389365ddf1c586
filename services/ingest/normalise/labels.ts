import type { Detections } from '../../../lib/domain/detections/batch.js';
import { Satellite, Tier, isGeostationary } from '../../../lib/domain/detections/codes.js';
import { quoted, type Column, type Rows, type Reasons } from '../../../lib/formats/read/index.js';
import type { Field, Layout } from './layout.js';
import { lookup } from './lookup.js';
import {
  ALTERNATE,
  NUMERIC,
  confidenceOf,
  confidenceOfGoesClass,
  confidenceOfPercent,
  dayNightOf,
  geoidOf,
  holderOf,
  satelliteByMethod,
  satelliteIn,
  satelliteOf,
  sourceTypeOf,
  tierOf,
} from './vocabulary.js';

const satellites = lookup(satelliteOf);
const hinted = lookup(satelliteIn);
const tiers = lookup(tierOf);
const confidences = lookup(confidenceOf);
const PLAIN = [
  ['dayNight', lookup(dayNightOf)],
  ['sourceType', lookup(sourceTypeOf)],
  ['geoid', lookup(geoidOf)],
] as const;

/** Each row's satellite: from its own column, else from one that names the sensor or the product. */
function satellitesOf(rows: Rows, { columns, satelliteHints }: Layout): Float64Array {
  const codes = satellites(columns.satellite ? rows.column(columns.satellite) : undefined, rows.length);
  const isOpen = (code: number): boolean => code === Satellite.unknown || Number.isNaN(code);
  for (const name of satelliteHints) {
    if (!codes.some(isOpen)) break;
    hinted(rows.column(name), rows.length).forEach((code, row) => {
      if (isOpen(codes[row]) && !Number.isNaN(code)) codes[row] = code;
    });
  }
  return codes;
}

/**
 * Fills the columns that hold codes. `batch.minute` must be filled already. `onUnknown` hears of each row
 * whose satellite is named but not known.
 */
export function readLabels(
  rows: Rows,
  layout: Layout,
  batch: Detections,
  reasons: Reasons,
  onUnknown: (name: string) => void,
): void {
  const { kind, columns } = layout;
  const { length } = rows;
  const column = (field: Field): Column | undefined =>
    columns[field] ? rows.column(columns[field]) : undefined;
  for (const [field, convert] of PLAIN) if (columns[field]) batch[field].set(convert(column(field), length));
  if (kind === 'wildfiredb') {
    batch.satellite.fill(Satellite.WildfireDB);
    batch.tier.fill(Tier.standard);
    return;
  }

  const [names, versions] = [column('satellite'), column('version')];
  const methods = kind === 'hms' ? column('method') : undefined;
  const satellite = satellitesOf(rows, layout);
  const tier = tiers(versions, length);
  if (kind === 'monthly' && !versions) tier.fill(Tier.standard);
  const confidence = confidences(column('confidence'), length);
  for (let row = 0; row < length; row++) {
    let code = satellite[row];
    const isAlternate = code >= ALTERNATE;
    if (isAlternate) code -= ALTERNATE;
    else if (code < 0) code = holderOf(code, batch.minute[row]);
    if (Number.isNaN(code)) {
      if (!reasons.has(row)) onUnknown(names?.text(row) ?? '');
      code = Satellite.unknown;
    }
    if (Number.isNaN(tier[row])) {
      reasons.add(
        row,
        `the version ${quoted(versions!.text(row))} is not a number, with or without URT, RT or NRT`,
      );
    }
    if (methods && isGeostationary(code))
      code = satelliteByMethod(code, methods.text(row), batch.minute[row]);
    batch.satellite[row] = code;
    batch.tier[row] = kind === 'hms' ? Tier.hms : isAlternate ? Tier.alternate : tier[row];
    const number = confidence[row] - NUMERIC;
    if (number < 0) batch.confidence[row] = confidence[row];
    else if (isGeostationary(code) && !isAlternate) batch.confidence[row] = confidenceOfGoesClass(number);
    else batch.confidence[row] = confidenceOfPercent(number);
  }
}
