import { isUtf8 } from 'node:buffer';
import { InputError } from '../../support/errors.js';
import { decodeText, nameFinder, quoted, unquote } from './cells.js';
import { sniffDialect, type Dialect } from './csv-dialect.js';
import { afterLastBreak, findFooter, isCutRow } from './csv-end.js';
import { CR, LF, rawText, splitRows, type Split } from './csv-split.js';
import { Dictionary, viewOf } from './dictionary.js';
import { LIMITS, WrongKindError, damaged, longLine } from './limits.js';
import { parseNumber, parsePlainNumber, type DecimalMark } from './numbers.js';
import { recordRows } from './records.js';
import type { Coded, Column, Rows, TableOptions } from './types.js';

const decodeCell = (bytes: Buffer): string => unquote(decodeText(bytes));

function csvColumn(
  data: Buffer,
  { length, starts, stride }: Split,
  index: number,
  mark: DecimalMark,
  dictionary: () => Dictionary,
): Column {
  const text = (row: number): string => {
    const [start, end] = [starts[row * stride + index], starts[row * stride + index + 1] - 1];
    return end > start ? decodeCell(data.subarray(start, end)) : '';
  };
  let coded: Coded | undefined;
  return {
    text,
    numbers() {
      const numbers = new Float64Array(length);
      const markByte = mark.charCodeAt(0);
      for (let row = 0, cell = index; row < length; row++, cell += stride) {
        const start = starts[cell];
        const end = starts[cell + 1] - 1;
        const quotes = data[start] === 34 && data[end - 1] === 34 ? 1 : 0;
        const plain = parsePlainNumber(data, start + quotes, end - quotes, markByte);
        numbers[row] = plain === plain || end <= start ? plain : parseNumber(text(row), mark);
      }
      return numbers;
    },
    coded() {
      if (coded) return coded;
      const known = dictionary();
      const view = viewOf(data);
      const codes = new Int32Array(length);
      for (let row = 0, cell = index; row < length; row++, cell += stride) {
        codes[row] = known.quickCodeOf(
          data,
          view,
          starts[cell],
          Math.max(starts[cell], starts[cell + 1] - 1),
        );
      }
      return (coded = { codes, values: known.values });
    },
  };
}

/** Makes the batches of one file, which share a dictionary for each column. */
function batchMaker(origin: string, { names, marks }: Dialect): (data: Buffer, split: Split) => Rows {
  const find = nameFinder(names);
  const dictionaries: Dictionary[] = [];
  return (data, split) => {
    const columns: Column[] = [];
    return {
      origin,
      names,
      length: split.length,
      faults: split.faults,
      line: (row) => split.lines[row],
      raw: (row) =>
        rawText(data, split.starts[row * split.stride], split.starts[(row + 1) * split.stride - 1] - 1),
      column(name) {
        const index = find(name);
        if (index < 0) return undefined;
        if (name !== '' && names.lastIndexOf(names[index]) !== index) {
          throw new InputError(`${origin} has two columns named ${quoted(name)}. Remove or rename one.`);
        }
        const dictionary = (): Dictionary =>
          (dictionaries[index] = dictionaries[index]?.renewed() ?? new Dictionary(decodeCell));
        return (columns[index] ??= csvColumn(data, split, index, marks[index], dictionary));
      },
    };
  };
}

function checkLength(bytes: number, origin: string, line: number): void {
  if (bytes > LIMITS.lineBytes) throw longLine(origin, line);
}

/** The rows of a file whose dialect is known, cut from its bytes as they arrive. */
class CsvBody {
  private pending: Buffer = Buffer.alloc(0);
  private line: number;
  private lastRow?: string;
  private isUtf8 = true;
  private readonly makeBatch: ReturnType<typeof batchMaker>;

  constructor(
    private readonly origin: string,
    private readonly dialect: Dialect,
    private readonly options: TableOptions,
  ) {
    this.line = dialect.bodyLine;
    this.makeBatch = batchMaker(origin, dialect);
  }

  *push(chunk: Buffer): Generator<Rows> {
    this.pending = this.pending.length > 0 ? Buffer.concat([this.pending, chunk]) : chunk;
    const whole = this.pending.subarray(0, afterLastBreak(this.pending));
    // What looks like a footer waits to see whether the file ends there.
    yield* this.drain(findFooter(whole)?.start ?? whole.length, false);
    checkLength(this.pending.length - afterLastBreak(this.pending), this.origin, this.line);
  }

  *end(): Generator<Rows> {
    const footer = findFooter(this.pending);
    if (footer?.isTotal) this.options.warn?.(`${this.origin} ends with a row of totals, which is left out.`);
    this.pending = this.pending.subarray(0, footer?.start);
    const openStart = Math.max(this.pending.lastIndexOf(LF), this.pending.lastIndexOf(CR)) + 1;
    const endsOpen = openStart < this.pending.length;
    if (endsOpen && openStart === 0 && isCutRow(decodeText(this.pending), this.lastRow, this.dialect)) {
      throw damaged(this.origin, `it ends in the middle of line ${this.line}`);
    }
    if (endsOpen) this.pending = Buffer.concat([this.pending, Buffer.of(LF)]);
    for (const rows of this.drain(this.pending.length, true)) yield { ...rows, endsOpen };
  }

  /** The rows in the first `bytes` of what is pending: at least one batch. */
  private *drain(bytes: number, isLast: boolean): Generator<Rows> {
    const { origin } = this;
    let data = this.pending.subarray(0, bytes);
    if (this.isUtf8 && !(this.isUtf8 = isUtf8(data))) {
      this.options.warn?.(
        `${origin} is not UTF-8, so its text is read as Windows-1252. Numbers are not affected.`,
      );
    }
    for (;;) {
      const split = splitRows(data, this.line, this.dialect, { origin, isLast });
      const rows = this.makeBatch(data, split);
      [data, this.pending] = [data.subarray(split.next), this.pending.subarray(split.next)];
      this.line = split.nextLine;
      if (rows.length > 0) this.lastRow = rows.raw(rows.length - 1);
      yield rows;
      if (data.length === 0 || split.next === 0) return;
    }
  }
}

/** Reads delimited text in UTF-8 or a code page. The first chunk must be large enough to show the dialect. */
export async function* readCsv(
  chunks: AsyncIterable<Buffer>,
  origin: string,
  options: TableOptions,
): AsyncGenerator<Rows> {
  let body: CsvBody | undefined;
  let isBlank = false;
  for await (const chunk of chunks) {
    if (body) {
      yield* body.push(chunk);
      continue;
    }
    if (isBlank) throw new WrongKindError(`${origin} begins with nothing but empty lines.`);
    // A full chunk without a line break has at least one more byte to come.
    if (afterLastBreak(chunk) === 0) checkLength(chunk.length + 1, origin, 1);
    const dialect = sniffDialect(chunk, origin, options);
    isBlank = !dialect;
    if (!dialect) continue;
    checkLength(dialect.header.length, origin, dialect.bodyLine - 1);
    body = new CsvBody(origin, dialect, options);
    yield* body.push(chunk.subarray(dialect.bodyStart));
  }
  yield* body?.end() ?? [recordRows(origin, [], [])];
}
