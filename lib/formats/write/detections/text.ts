import type { Detections } from '../../../domain/detections/batch.js';
import { isoOfDay } from '../../../support/time.js';
import { csvLine } from '../csv.js';
import type { Column } from '../parquet/columns.js';

interface Spelling {
  text: (value: string) => string;
  missing: string;
}

/** Rows in one piece of output, which is then small enough for the young generation. */
const PIECE_ROWS = 500;

function speller({ type }: Column, { text, missing }: Spelling): (cell: number) => string {
  if (type === 'day') return (day) => text(isoOfDay(day));
  if (typeof type === 'string') return (cell) => (Number.isNaN(cell) ? missing : String(cell));
  const texts = type.map((label) => (label === 'unknown' ? missing : text(label)));
  return (code) => texts[code];
}

/** `line` is handed each row's cells as text. */
async function* pieces(
  columns: readonly Column[],
  batches: AsyncIterable<Detections>,
  spelling: Spelling,
  line: (cells: readonly string[]) => string,
): AsyncGenerator<string> {
  const spellers = columns.map((column) => speller(column, spelling));
  const texts = columns.map(() => '');
  for await (const batch of batches) {
    const cells = columns.map((column) => column.cells(batch));
    for (let row = 0; row < batch.length;) {
      let piece = '';
      for (const end = Math.min(row + PIECE_ROWS, batch.length); row < end; row++) {
        for (let at = 0; at < texts.length; at++) texts[at] = spellers[at](cells[at][row]);
        piece += line(texts);
      }
      yield piece;
    }
  }
}

/** Every text is one of our own labels, so none needs quoting. */
export async function* csvPieces(
  columns: readonly Column[],
  batches: AsyncIterable<Detections>,
): AsyncGenerator<string> {
  yield csvLine(columns.map(({ name }) => name));
  yield* pieces(columns, batches, { text: (value) => value, missing: '' }, (cells) => `${cells.join()}\n`);
}

/** One feature a line. The first two columns are latitude and longitude. */
export async function* geoJsonPieces(
  columns: readonly Column[],
  batches: AsyncIterable<Detections>,
): AsyncGenerator<string> {
  const keys = columns.map(({ name }, at) => `${at === 0 ? '' : ','}"${name}":`);
  let features = 0;
  yield '{"type":"FeatureCollection","features":[';
  yield* pieces(columns, batches, { text: (value) => `"${value}"`, missing: 'null' }, (cells) => {
    let feature = `${features++ === 0 ? '' : ','}\n{"type":"Feature",`;
    feature += `"geometry":{"type":"Point","coordinates":[${cells[1]},${cells[0]}]},"properties":{`;
    for (let at = 0; at < keys.length; at++) feature += keys[at] + cells[at];
    return `${feature}}}`;
  });
  yield '\n]}\n';
}
