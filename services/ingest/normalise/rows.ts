import {
  allocateDetections,
  concatDetections,
  takeDetections,
  type Detections,
  type Intake,
} from '../../../lib/domain/detections/batch.js';
import {
  Reasons,
  hasKeys,
  isRecord,
  readPositions,
  recordRows,
  type DateOrder,
  type PlainRecord,
  type Rows,
} from '../../../lib/formats/read/index.js';
import { readLabels } from './labels.js';
import type { Layout, Layouts } from './layout.js';
import { readMeasures } from './measures.js';
import { timeReader, type TimeReader } from './when.js';

/** Some of a batch's rows, which have the same columns. */
export interface Part {
  rows: Rows;
  layout?: Layout;
  /** Their places in the batch, unless they are all of it. */
  places?: number[];
}

/** Our own records keep the conditions in a map. */
const withConditions = (record: PlainRecord): PlainRecord =>
  isRecord(record.conditions) ? { ...record.conditions, ...record } : record;

/** Records may each have their own keys, so they are read in groups that have the same. */
export function partsOf(rows: Rows, layouts: Layouts): Part[] {
  if (!rows.records?.length) return [{ rows, layout: layouts.of(rows) }];
  const records = rows.records.map(withConditions);
  const groups = new Map<string, number[]>();
  let [keys, shape] = [[] as string[], ''];
  records.forEach((record, place) => {
    if (!hasKeys(record, keys)) shape = (keys = Object.keys(record)).join('\n');
    if (!groups.get(shape)?.push(place)) groups.set(shape, [place]);
  });
  return [...groups.values()].map((places) => {
    const part = recordRows(
      rows.origin,
      places.map((place) => records[place]),
      [],
    );
    return { rows: part, layout: layouts.of(part), places };
  });
}

export interface Reading {
  now: number;
  layouts: Layouts;
  order?: DateOrder;
  onUnknownSatellite?(name: string): void;
}

function convert({ rows, layout }: Part, readTimes: TimeReader, reading: Reading): [Detections, Reasons] {
  const batch = allocateDetections(rows.length);
  const reasons = new Reasons();
  if (rows.length === 0) return [batch, reasons];
  if (layout) {
    readPositions(rows, layout.columns, batch, reasons);
    readTimes(rows, layout, batch, reasons);
    readMeasures(rows, layout, batch, reasons);
    readLabels(rows, layout, batch, reasons, (name) => reading.onUnknownSatellite?.(name));
  } else {
    const reason = `the record is not a detection: ${reading.layouts.describeLack(rows.names)}`;
    for (let row = 0; row < rows.length; row++) reasons.add(row, reason);
  }
  return [batch, reasons];
}

export type Normaliser = (rows: Rows, parts: Part[]) => Intake;

/** Turns batches into detections and rejections, both in the order of the input. */
export function normaliser(reading: Reading): Normaliser {
  const readTimes = timeReader(reading.now, reading.order);
  return (rows, parts) => {
    const { origin } = rows;
    const rejections = rows.faults.map((fault) => ({ origin, ...fault }));
    const converted = parts.map((part) => convert(part, readTimes, reading));
    let detections = concatDetections(converted.map(([batch]) => batch));

    if (parts.length > 1 || converted[0][1].size > 0) {
      // For each row of the input, its row in `detections`, or -1.
      const found = new Int32Array(rows.length).fill(-1);
      let offset = 0;
      converted.forEach(([batch, reasons], index) => {
        for (let row = 0; row < batch.length; row++, offset++) {
          const place = parts[index].places?.[row] ?? row;
          const reason = reasons.get(row);
          if (reason === undefined) found[place] = offset;
          else rejections.push({ origin, line: rows.line(place), reason, raw: rows.raw(place) });
        }
      });
      detections = takeDetections(
        detections,
        found.filter((row) => row >= 0),
      );
    }
    return { detections, rejections: rejections.sort((a, b) => a.line - b.line) };
  };
}
