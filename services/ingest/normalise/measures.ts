import type { Detections } from '../../../lib/domain/detections/batch.js';
import {
  isMissing,
  parseNumber,
  quoted,
  type Column,
  type Reasons,
  type Rows,
} from '../../../lib/formats/read/index.js';
import type { Layout } from './layout.js';

/** Several times what the fiercest fires put into one pixel. */
const MAX_FRP_MW = 50_000;

const isFill = (value: number): boolean => value === -999 || value === -9999;

/** The first of WildfireDB's `42.3,66.2`, which decimal commas turn into `42,3,66,2`. */
function firstOfList(text: string): number {
  if (/^\d+,\d+(,\d+,\d+)+$/.test(text)) return parseNumber(text.split(',', 2).join('.'));
  return parseNumber(text.split(',', 1)[0].trim());
}

const MW_PER_UNIT: Record<string, number> = { w: 1e-6, kw: 1e-3, gw: 1e3 };

/** A column that the user has named may end in its unit, as `Power (kW)` does. */
function megawattsPerUnit(name: string): number {
  const [, prefix] = /[\s_.([](k|g|kilo|giga|)w(?:atts?)?[)\]]?$/i.exec(name) ?? [];
  return prefix === undefined ? 1 : MW_PER_UNIT[`${prefix.slice(0, 1).toLowerCase()}w`];
}

function readFrp(column: Column, scale: number, isList: boolean, batch: Detections, reasons: Reasons): void {
  const megawatts = column.numbers();
  for (let row = 0; row < batch.length; row++) {
    let frp = megawatts[row];
    if (Number.isNaN(frp)) {
      const text = column.text(row);
      if (isMissing(text)) continue;
      frp = isList ? firstOfList(text) : parseNumber(text.replace(/ ?MW$/i, ''));
      if (Number.isNaN(frp)) reasons.add(row, `FRP ${quoted(text)} is not a number`);
    }
    if (frp > 0) frp *= scale;
    if (frp >= 0 && frp <= MAX_FRP_MW) batch.frpKw[row] = Math.round(frp * 1000);
    else if (frp > 0) reasons.add(row, `FRP ${frp} MW is absurd: no pixel gives over ${MAX_FRP_MW} MW`);
    else if (frp < 0 && !isFill(frp)) reasons.add(row, `FRP ${frp} MW is negative`);
  }
}

function readCondition(column: Column, name: string, reasons: Reasons): Float64Array {
  const values = column.numbers();
  for (let row = 0; row < values.length; row++) {
    if (Number.isFinite(values[row]) || isMissing(column.text(row))) continue;
    reasons.add(row, `${name} ${quoted(column.text(row))} is not a number`);
  }
  return values;
}

/** Fills `frpKw`, `brightnessK`, `copy` and `conditions`. */
export function readMeasures(rows: Rows, layout: Layout, batch: Detections, reasons: Reasons): void {
  const { frp, brightness, viirsBrightness, copy } = layout.columns;
  if (frp) readFrp(rows.column(frp)!, megawattsPerUnit(frp), layout.kind === 'wildfiredb', batch, reasons);
  for (const name of [brightness, viirsBrightness]) {
    if (!name) continue;
    const column = rows.column(name)!;
    const kelvins = column.numbers();
    const hasUnit = batch.length > 0 && column.text(0).endsWith('K');
    for (let row = 0; row < batch.length; row++) {
      const kelvin = hasUnit ? parseNumber(column.text(row).replace(/ ?K$/, '')) : kelvins[row];
      if (kelvin > 0 && kelvin < 10_000) batch.brightnessK[row] = kelvin;
    }
  }
  if (copy)
    batch.copy.set(
      rows
        .column(copy)!
        .numbers()
        .map((value) => (value >= 0 && value < 2 ** 31 ? value : 0)),
    );
  if (!layout.conditions.some(Boolean)) return;
  batch.conditions = layout.conditions.map((name) =>
    name ? readCondition(rows.column(name)!, name, reasons) : new Float64Array(batch.length).fill(NaN),
  );
}
