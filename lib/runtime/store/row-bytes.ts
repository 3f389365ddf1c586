// The bytes of stored detections. Each field is written as a step from the row before, which is small.
import { satelliteOfSource, sourceCode, tierOfSource } from '../../domain/detections/identity.js';
import { blankPass, type RowPass } from '../../domain/detections/passes.js';
import { Mark, type RowTable } from '../../domain/detections/rows.js';
import type { ByteReader, ByteWriter } from './bytes.js';

/** What a table keeps of its rows. */
export interface RowLayout {
  /** Of brightness, in hundredths of a kelvin. */
  brightnessStep: number;
  /** False where the key names the county. */
  hasCounties: boolean;
}

// A row has its "extras", these flags below its labels, only if one is set or its labels differ from the last row's.
const IS_COPY = 1;
const HAS_COPY_NUMBER = 2;
const HAS_NEW_COUNTY = 4;
const FLAG_BITS = 3;

/** Passes in time order, with their rows. */
export function writePasses(
  out: ByteWriter,
  table: RowTable,
  passes: readonly RowPass[],
  { brightnessStep, hasCounties }: RowLayout,
): void {
  const { latitudeE5, longitudeE5, frpKw, copy, brightnessE2, labels, geoid, marks } = table;
  let minute = 0;
  let last = -1;
  out.unsigned(passes.length);
  for (const pass of passes) {
    out.signed(pass.minute - minute);
    minute = pass.minute;
    out.unsigned(sourceCode(pass.satellite, pass.tier) * 2 + Number(pass.replaced));
    out.signedList(pass.conditions);
    out.unsigned(pass.end - pass.start);
    for (let row = pass.start; row < pass.end; last = row++) {
      const county = hasCounties ? stepOf(geoid, row, last) : 0;
      const flags =
        (marks[row] & Mark.copy ? IS_COPY : 0) |
        (copy[row] !== 0 ? HAS_COPY_NUMBER : 0) |
        (county !== 0 ? HAS_NEW_COUNTY : 0);
      const hasExtras = flags !== 0 || stepOf(labels, row, last) !== 0;
      // Nearly every FRP has two decimals of a megawatt, not three.
      const frp = frpKw[row] % 10 === 0 ? frpKw[row] / 5 : 2 * frpKw[row] + 3;
      out.unsigned(2 * frp + (hasExtras ? 1 : 0));
      out.signed(stepOf(latitudeE5, row, last));
      out.signed(stepOf(longitudeE5, row, last));
      out.signed((stepOf(brightnessE2, row, last) / brightnessStep) | 0);
      if (hasExtras) out.unsigned((labels[row] << FLAG_BITS) | flags);
      if (flags & HAS_COPY_NUMBER) out.signed(copy[row]);
      if (flags & HAS_NEW_COUNTY) out.signed(county);
    }
  }
}

const stepOf = (column: Int32Array, row: number, last: number): number =>
  last < 0 ? column[row] : column[row] - column[last];

/** Appends the rows of one pass after another to a table. */
export class RowReader {
  protected latitudeE5 = 0;
  protected longitudeE5 = 0;
  private brightnessE2 = 0;
  private labels = 0;

  /** `geoid` is that of every row, in a layout without counties. */
  constructor(
    protected readonly input: ByteReader,
    protected readonly table: RowTable,
    private readonly layout: RowLayout,
    protected geoid = 0,
  ) {}

  /** What `writePasses` wrote. */
  passes(): RowPass[] {
    const { input } = this;
    const passes: RowPass[] = [];
    for (let left = input.unsigned(), minute = 0; left > 0; left--) {
      minute = (minute + input.signed()) | 0;
      const code = input.unsigned();
      const pass = blankPass(minute, satelliteOfSource(code >> 1), tierOfSource(code >> 1));
      pass.replaced = (code & 1) === 1;
      const conditions = input.signedList();
      if (conditions.length > 0) pass.conditions = conditions;
      passes.push(this.fill(pass));
    }
    return passes;
  }

  /** Reads the rows of a blank pass. */
  fill(pass: RowPass): RowPass {
    const { table } = this;
    const count = this.input.unsigned();
    const source = sourceCode(pass.satellite, pass.tier);
    table.reserve(count);
    pass.start = table.length;
    pass.end = table.length += count;
    for (let row = pass.start; row < pass.end; row++) {
      table.minute[row] = pass.minute;
      table.source[row] = source;
      this.readRow(row);
    }
    return pass;
  }

  protected readRow(row: number): void {
    const { input, table } = this;
    const head = input.unsigned();
    const frp = Math.floor(head / 2);
    table.frpKw[row] = frp & 1 ? (frp - 3) / 2 : frp * 5;
    table.latitudeE5[row] = this.latitudeE5 = (this.latitudeE5 + input.signed()) | 0;
    table.longitudeE5[row] = this.longitudeE5 = (this.longitudeE5 + input.signed()) | 0;
    this.brightnessE2 = (this.brightnessE2 + input.signed() * this.layout.brightnessStep) | 0;
    table.brightnessE2[row] = this.brightnessE2;
    const extras = head & 1 ? input.unsigned() : this.labels << FLAG_BITS;
    table.labels[row] = this.labels = extras >> FLAG_BITS;
    table.copy[row] = extras & HAS_COPY_NUMBER ? input.signed() : 0;
    if (extras & HAS_NEW_COUNTY) this.geoid = (this.geoid + input.signed()) | 0;
    table.geoid[row] = this.geoid;
    table.marks[row] = extras & IS_COPY ? Mark.copy | Mark.wasCopy : 0;
  }
}
