// A sheet is streamed as CSV, line for row, so that titles, units and totals are dealt with as in any saved table.
import { MS_PER_DAY } from '../../support/time.js';
import { headOf } from './bytes.js';
import { EXCEL_DAY_OF_1970 } from './dates.js';
import { guarded } from './inflate.js';
import { LIMITS, WrongKindError, damaged, longLine, megabytes, pastLimit } from './limits.js';
import type { Source } from './types.js';
import { readWorkbook, type Workbook } from './xlsx-parts.js';
import { walkXml, type XmlHandler } from './xml.js';

const LAST_ROW = 2 ** 20;
const DAYS_FROM_1900_TO_1904 = 1462;
/** The header is among these, so a cell further right than any of theirs is a note outside the table. */
const HEAD_ROWS = 100;
const CHUNK_CHARS = 2 ** 16;

function dateText(serial: number, { isFrom1904 }: Workbook): string {
  const day = serial >= 1 && isFrom1904 ? serial + DAYS_FROM_1900_TO_1904 : serial;
  const iso = new Date(Math.round(((day - EXCEL_DAY_OF_1970) * MS_PER_DAY) / 1000) * 1000).toJSON() as
    string | null;
  // A time such as 0912 in a cell that is formatted as a date is still that number.
  if (!iso || serial < 0 || (serial >= 1 && serial < 2400 && Number.isInteger(serial))) return String(serial);
  return serial < 1 ? iso.slice(11, 19) : iso.slice(0, Number.isInteger(serial) ? 10 : 19);
}

/** A further zero keeps 39.125 from being taken for thousands. */
const numberText = (value: number): string => String(value).replace(/\.\d{3}$/, '$&0');

function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; reference.charCodeAt(at) > 64; at++)
    column = column * 26 + (reference.charCodeAt(at) & 31);
  return column - 1;
}

/** Gathers a sheet's rows. A cell is a number or a text. */
class SheetRows implements XmlHandler {
  rows: { number: number; cells: (string | number | undefined)[] }[] = [];
  private number = 0;
  private cells: (string | number | undefined)[] = [];
  private chars = 0;
  private column = -1;
  private type?: string;
  private style = 0;
  private value = '';
  private formula = '';
  private isPhonetic = false;

  constructor(
    private readonly book: Workbook,
    private readonly origin: string,
  ) {}

  open(name: string, { r, t, s }: Record<string, string | undefined>): void {
    if (name === 'c') {
      this.column = r ? columnOf(r) : this.column + 1;
      this.type = t;
      this.style = Number(s ?? 0);
      this.value = this.formula = '';
    } else if (name === 'row') {
      const number = r ? Number(r) : this.number + 1;
      if (!(number > this.number && number <= LAST_ROW))
        throw damaged(this.origin, 'its rows are out of order');
      [this.number, this.cells, this.column, this.chars] = [number, [], -1, 0];
    } else if (name === 'rPh') this.isPhonetic = true;
  }

  close(name: string, text: string): void {
    if (name === 'v' || (name === 't' && !this.isPhonetic)) this.value += text;
    else if (name === 'f') this.formula = `=${text}`;
    else if (name === 'rPh') this.isPhonetic = false;
    else if (name === 'c') this.addCell();
    else if (name === 'row' && this.cells.length > 0)
      this.rows.push({ number: this.number, cells: this.cells });
    if (this.chars + this.value.length > LIMITS.lineBytes) throw longLine(this.origin, this.number);
  }

  private addCell(): void {
    const cell = this.cell();
    this.value = '';
    if (cell === '') return;
    if (this.column >= LIMITS.columns) throw pastLimit(this.origin, 'the number of columns', LIMITS.columns);
    if (typeof cell === 'string') this.chars += cell.length;
    this.cells[this.column] = cell;
  }

  private cell(): string | number {
    const { type = 'n', value, book } = this;
    // A formula that no spreadsheet has worked out yet must not pass for an empty cell.
    if (value === '') return type === 'n' ? this.formula : '';
    if (type === 'b') return value === '1' ? 'TRUE' : 'FALSE';
    if (type === 'n') return book.isDateStyle[this.style] ? dateText(Number(value), book) : Number(value);
    const text = type === 's' ? (book.texts[Number(value)] as string | undefined) : value;
    if (text === undefined) throw damaged(this.origin, `a text of row ${this.number} is missing`);
    return text;
  }
}

function csvCell(cell: string | number | undefined): string {
  if (typeof cell !== 'string') return cell === undefined ? '' : numberText(cell);
  return `"${cell.replace(/_x000[AD]_|[\r\n]/g, ' ').replaceAll('"', '""')}"`;
}

async function* csvOf(xml: AsyncIterable<Buffer>, book: Workbook, origin: string): AsyncGenerator<Buffer> {
  const sheet = new SheetRows(book, origin);
  const slices = walkXml(xml, origin, sheet);
  let [width, line, text] = [0, 1, ''];
  try {
    for (let isOver = false; !isOver;) {
      isOver = (await slices.next()).done === true;
      if (width === 0 && sheet.rows.length < HEAD_ROWS && !isOver) continue;
      width ||= Math.max(0, ...sheet.rows.map(({ cells }) => cells.length));
      for (const { number, cells } of sheet.rows.splice(0)) {
        text += '\n'.repeat(number - line) + csvCell(cells[0]);
        for (let column = 1; column < width; column++) text += `,${csvCell(cells[column])}`;
        [text, line] = [`${text}\n`, number + 1];
        if (text.length < CHUNK_CHARS) continue;
        yield Buffer.from(text);
        text = '';
      }
    }
  } finally {
    await slices.return(undefined);
  }
  yield Buffer.from(text);
}

/** The sheets of a workbook that have any cells. Where there are several, they are like the files of an archive. */
export async function sheetsOf(workbook: Source, parts: ReadonlyMap<string, Source>): Promise<Source[]> {
  const book = await readWorkbook(workbook.origin, parts);
  const maxBytes = workbook.maxUnpackedBytes;
  const tooLarge = (): Error => pastLimit(workbook.origin, 'the unpacked size', megabytes(maxBytes));
  const sourceOf = (part: Source, origin: string): Source => ({
    ...part,
    origin,
    chunks: (onProgress) =>
      guarded(csvOf(part.chunks(onProgress), book, origin), {
        origin,
        format: 'xlsx',
        maxBytes: part.maxUnpackedBytes,
        tooLarge,
      }),
  });
  const sheets: [Source, part: Source][] = [];
  for (const { name, part } of book.sheets) {
    const sheet = sourceOf(part, `${workbook.origin}/${name}`);
    if ((await headOf(sheet)).length > 0) sheets.push([sheet, part]);
  }
  if (sheets.length === 0)
    return [{ ...workbook, refusal: new WrongKindError(`${workbook.origin} is an empty workbook.`) }];
  if (sheets.length > 1) return sheets.map(([sheet]) => sheet);
  return [{ ...sourceOf(sheets[0][1], workbook.origin), found: workbook.found }];
}
