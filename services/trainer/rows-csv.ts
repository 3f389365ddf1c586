import { createWriteStream, mkdirSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { csvLine, type CsvValue } from '../../lib/formats/write/csv.js';
import { UsageError } from '../../lib/support/errors.js';
import { cellAt, type Frame } from '../../lib/ml/models/frame.js';
import type { Model, Predictions } from '../../lib/ml/models/model.js';
import { likeliest } from '../../lib/ml/models/predictor.js';

type Field = [name: string, valueAt: (row: number) => CsvValue];

const ROWS_PER_WRITE = 2000;

function* csvOf(rows: number, fields: readonly Field[]): Generator<string> {
  yield csvLine(fields.map(([name]) => name));
  for (let first = 0; first < rows; first += ROWS_PER_WRITE) {
    const lineAt = (_: unknown, index: number): string =>
      csvLine(
        fields.map(([, valueAt]) => valueAt(first + index)).map((value) => (value === value ? value : null)),
      );
    yield Array.from({ length: Math.min(ROWS_PER_WRITE, rows - first) }, lineAt).join('');
  }
}

function fieldsOf(frame: Frame): Field[] {
  return frame.names.map((name) => {
    const column = frame.column(name);
    return [name, (row) => cellAt(column, row)];
  });
}

export const frameCsv = (frame: Frame): Iterable<string> => csvOf(frame.rows, fieldsOf(frame));

const rounded = (value: number): number => Number(value.toPrecision(7));

/** A line for each row of the input, in its order. `kept` holds the columns to copy. */
export function predictionsCsv(
  { classes, secondStage }: Model,
  predictions: Predictions,
  kept: Frame,
): Iterable<string> {
  const { width, values, rareScores } = predictions;
  const chosen = likeliest(predictions);
  const fields: Field[] = [
    ['row', (row) => row + 1],
    ...fieldsOf(kept),
    ['prediction', (row) => (classes ? classes[chosen[row]] : rounded(values[row]))],
    ...(classes ?? []).map((name, index): Field => [
      `probability_${name}`,
      (row) => rounded(values[row * width + index]),
    ]),
  ];
  if (secondStage && rareScores) {
    fields.push(['second_stage_score', (row) => rounded(rareScores[row])]);
    for (const [name, threshold] of Object.entries(secondStage.thresholds)) {
      fields.push([`flag_${name}`, (row) => +(rareScores[row] >= threshold)]);
    }
  }
  return csvOf(kept.rows, fields);
}

export function refuseOverwriting(output: string | undefined, inputs: readonly string[]): void {
  if (output !== undefined && inputs.some((input) => resolve(input) === resolve(output))) {
    throw new UsageError(`${output} is an input, and would be overwritten.`);
  }
}

export async function writeLines(lines: Iterable<string>, path: string): Promise<void> {
  mkdirSync(dirname(path), { recursive: true });
  return pipeline(lines, createWriteStream(path));
}
