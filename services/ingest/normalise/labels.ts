import type { Detections } from '../../../lib/domain/detections/batch.js';
import { Satellite, Tier, isGeostationary } from '../../../lib/domain/detections/codes.js';
import { quoted, type Column, type Rows } from '../../../lib/formats/read/index.js';
import type { Field, Layout } from './layout.js';
import { lookup, type Reasons } from './lookup.js';
import {
  ALTERNATE,
  NUMERIC,
  confidenceOf,
  confidenceOfGoesClass,
  confidenceOfPercent,
  dayNightOf,
  geoidOf,
  holderOf,
  satelliteOf,
  sourceTypeOf,
  tierOf,
} from './vocabulary.js';

const satellites = lookup(satelliteOf);
const tiers = lookup(tierOf);
const confidences = lookup(confidenceOf);
const PLAIN = [
  ['dayNight', lookup(dayNightOf)],
  ['sourceType', lookup(sourceTypeOf)],
  ['geoid', lookup(geoidOf)],
] as const;

/** Fills the columns that hold codes. `batch.minute` must be filled already. */
export function readLabels(rows: Rows, { kind, columns }: Layout, batch: Detections, reasons: Reasons): void {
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
  const satellite = satellites(names, length);
  const tier = tiers(versions, length);
  const confidence = confidences(column('confidence'), length);
  for (let row = 0; row < length; row++) {
    let code = satellite[row];
    const isAlternate = code >= ALTERNATE;
    if (isAlternate) code -= ALTERNATE;
    else if (code < 0) code = holderOf(code, batch.minute[row]);
    if (Number.isNaN(code)) {
      reasons.add(row, `the satellite ${quoted(names!.text(row))} is not known`);
      continue;
    }
    if (Number.isNaN(tier[row])) {
      reasons.add(
        row,
        `the version ${quoted(versions!.text(row))} is not a number, with or without URT, RT or NRT`,
      );
    }
    batch.satellite[row] = code;
    batch.tier[row] = kind === 'hms' ? Tier.hms : isAlternate ? Tier.alternate : tier[row];
    const number = confidence[row] - NUMERIC;
    if (number < 0) batch.confidence[row] = confidence[row];
    else if (isGeostationary(code) && !isAlternate) batch.confidence[row] = confidenceOfGoesClass(number);
    else batch.confidence[row] = confidenceOfPercent(number);
  }
}
