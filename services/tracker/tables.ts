import { satelliteOfSource, sourceCode, tierOfSource } from '../../lib/domain/detections/identity.js';
import type { ByteReader, ByteWriter } from '../../lib/runtime/store/bytes.js';
import { hotTable } from '../../lib/runtime/store/hot-table.js';
import { packedTable } from '../../lib/runtime/store/table.js';
import type { FireCounty, FirePass, FireRecord } from './record.js';

/** A fire's old passes, set aside so that a volcano that burns for years is not rewritten whole each time. */
export interface Archive {
  /** It holds every pass before this minute, and no other. */
  before: number;
  /** How many records of `fireParts` they fill. */
  parts: number;
  /** Those that count, added up: one sum for polar satellites and one for GOES, in order of their first minute. */
  sums: FirePass[];
}

/** The record under a fire's id. Its passes are those that are not archived. */
export interface FireHead extends FireRecord {
  /** Set once it has merged into an older fire, which then holds its detections. */
  mergedInto: string | null;
  archive: Archive | null;
}

/** Times and cells are written as steps from the one before, which are small. */
function writePasses(out: ByteWriter, passes: FirePass[]): void {
  let minute = 0;
  let cell = 0;
  out.unsigned(passes.length);
  for (const pass of passes) {
    out.signed(pass.minute - minute);
    minute = pass.minute;
    out.unsigned(sourceCode(pass.satellite, pass.tier) * 2 + Number(pass.replaced));
    out.unsigned(pass.detections);
    out.unsigned(pass.withFrp);
    out.unsigned(pass.atNight);
    out.unsigned(pass.lowConfidence);
    out.unsigned(pass.notVegetation);
    out.unsigned(pass.peakKw);
    out.unsigned(pass.frpKw - pass.peakKw);
    out.unsigned(pass.peakBrightnessK);
    out.unsigned(pass.cells.length);
    for (let index = 0; index < pass.cells.length; index++) {
      out.signed(pass.cells[index] - cell);
      cell = pass.cells[index];
    }
  }
}

function readPasses(input: ByteReader): FirePass[] {
  let minute = 0;
  let cell = 0;
  const passes: FirePass[] = [];
  for (let left = input.unsigned(); left > 0; left--) {
    minute += input.signed();
    const code = input.unsigned();
    const detections = input.unsigned();
    const withFrp = input.unsigned();
    const atNight = input.unsigned();
    const lowConfidence = input.unsigned();
    const notVegetation = input.unsigned();
    const peakKw = input.unsigned();
    const frpKw = peakKw + input.unsigned();
    const peakBrightnessK = input.unsigned();
    let count = input.unsigned();
    // A first push would make room for 17, and most passes have one cell.
    const cells = count > 0 ? [(cell += input.signed())] : [];
    while (--count > 0) cells.push((cell += input.signed()));
    passes.push({
      minute: minute | 0,
      satellite: satelliteOfSource(code >> 1),
      tier: tierOfSource(code >> 1),
      replaced: (code & 1) === 1,
      detections,
      withFrp,
      atNight,
      lowConfidence,
      notVegetation,
      frpKw,
      peakKw,
      peakBrightnessK,
      cells,
    });
  }
  return passes;
}

export function writeHead(out: ByteWriter, { mergedInto, passes, counties, archive }: FireHead): void {
  out.ascii(mergedInto ?? '');
  writePasses(out, passes);
  out.unsigned(counties.length);
  for (const { geoid, rows } of counties) {
    out.unsigned(geoid);
    out.unsigned(rows);
  }
  out.unsigned(archive?.parts ?? 0);
  if (!archive) return;
  out.signed(archive.before);
  writePasses(out, archive.sums);
}

export function readHead(input: ByteReader): FireHead {
  const mergedInto = input.ascii() || null;
  const passes = readPasses(input);
  const counties: FireCounty[] = [];
  for (let left = input.unsigned(); left > 0; left--)
    counties.push({ geoid: input.unsigned(), rows: input.unsigned() });
  const parts = input.unsigned();
  return {
    mergedInto,
    passes,
    counties,
    archive: parts > 0 ? { parts, before: input.signed(), sums: readPasses(input) } : null,
  };
}

/** Of heads, and again of parts. Decoded, they take some thirty times as much. */
const HOT_BYTES = 2 * 2 ** 20;

export const fireHeads = hotTable(packedTable('fire', 1, writeHead, readHead), HOT_BYTES);

export const fireParts = hotTable(packedTable('fire-part', 1, writePasses, readPasses), HOT_BYTES);
export const partKeys = (id: string, parts: number): string[] =>
  Array.from({ length: parts }, (_, part) => partKey(id, part));
export const partKey = (id: string, part: number): string => `${id}/${part}`;
