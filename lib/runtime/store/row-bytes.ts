// The bytes of stored detections. Each field is written as a step from the row before, which is small.
import type { Row } from '../../domain/detections/passes.js';
import type { ByteReader, ByteWriter } from './bytes.js';

/** What a table keeps of its rows. */
export interface RowLayout {
  /** Of brightness, in hundredths of a kelvin. */
  brightnessStep: number;
  /** False where the key names the county. Rows are then read with a GEOID of 0. */
  hasCounties: boolean;
}

// A row has its "extras", these flags below its labels, only if one is set or its labels differ from the last row's.
const IS_COPY = 1;
const HAS_COPY_NUMBER = 2;
const HAS_NEW_COUNTY = 4;
const FLAG_BITS = 3;

const ORIGIN: Row = {
  latitudeE5: 0,
  longitudeE5: 0,
  frpKw: 0,
  copy: 0,
  brightnessE2: 0,
  labels: 0,
  geoid: 0,
  isCopy: false,
};

/** Writes the lists of rows of one record. */
export class RowWriter {
  private last = ORIGIN;

  constructor(
    private readonly out: ByteWriter,
    private readonly layout: RowLayout,
  ) {}

  write(rows: readonly Row[]): void {
    const { out, layout } = this;
    let { last } = this;
    out.unsigned(rows.length);
    for (const row of rows) {
      const flags =
        (row.isCopy ? IS_COPY : 0) |
        (row.copy !== 0 ? HAS_COPY_NUMBER : 0) |
        (layout.hasCounties && row.geoid !== last.geoid ? HAS_NEW_COUNTY : 0);
      const hasExtras = flags !== 0 || row.labels !== last.labels;
      // Nearly every FRP has two decimals of a megawatt, not three.
      const frp = row.frpKw % 10 === 0 ? row.frpKw / 5 : 2 * row.frpKw + 3;
      out.unsigned(2 * frp + Number(hasExtras));
      out.signed(row.latitudeE5 - last.latitudeE5);
      out.signed(row.longitudeE5 - last.longitudeE5);
      out.signed((row.brightnessE2 - last.brightnessE2) / layout.brightnessStep);
      if (hasExtras) out.unsigned((row.labels << FLAG_BITS) | flags);
      if (flags & HAS_COPY_NUMBER) out.signed(row.copy);
      if (flags & HAS_NEW_COUNTY) out.signed(row.geoid - last.geoid);
      last = row;
    }
    this.last = last;
  }
}

export class RowReader {
  private last = ORIGIN;

  constructor(
    private readonly input: ByteReader,
    private readonly layout: RowLayout,
  ) {}

  read(): Row[] {
    const { input, layout } = this;
    let { last } = this;
    const rows: Row[] = [];
    for (let left = input.unsigned(); left > 0; left--) {
      const head = input.unsigned();
      const frp = Math.floor(head / 2);
      const latitudeE5 = (last.latitudeE5 + input.signed()) | 0;
      const longitudeE5 = (last.longitudeE5 + input.signed()) | 0;
      const brightnessE2 = (last.brightnessE2 + input.signed() * layout.brightnessStep) | 0;
      const extras = head & 1 ? input.unsigned() : last.labels << FLAG_BITS;
      last = {
        latitudeE5,
        longitudeE5,
        frpKw: (frp & 1 ? (frp - 3) / 2 : frp * 5) | 0,
        copy: extras & HAS_COPY_NUMBER ? input.signed() | 0 : 0,
        brightnessE2,
        labels: extras >> FLAG_BITS,
        geoid: extras & HAS_NEW_COUNTY ? (last.geoid + input.signed()) | 0 : last.geoid,
        isCopy: (extras & IS_COPY) !== 0,
      };
      rows.push(last);
    }
    this.last = last;
    return rows;
  }
}
