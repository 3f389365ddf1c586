import { InputError } from '../../support/errors.js';
import { decodeText, shorten } from './cells.js';
import { jsonOf } from './columns.js';
import { declaredSystem, unprojector, type Unproject } from './crs.js';
import { flattenFeature } from './features.js';
import { centreOf } from './geometry.js';
import { JsonScanner, type Piece } from './json-scan.js';
import { LIMITS, damaged, longLine, pastLimit } from './limits.js';
import { RECORDS_PER_BATCH, RecordBatcher, isRecord, type PlainRecord } from './records.js';
import type { Rows, TableOptions } from './types.js';

const INVALID = Symbol('not JSON');

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    // Python writes these, which JSON does not have. As text, they are judged like any other cell.
    const mended = text.replace(/(?<=[:,[] ?)(NaN|-?Infinity)(?=\s{0,80}[,}\]])/g, '"$1"');
    try {
      return mended === text ? INVALID : JSON.parse(mended);
    } catch {
      return INVALID;
    }
  }
}

/** Opens each record of a JSON text sequence (RFC 7464), which is otherwise JSON Lines. */
export const RECORD_SEPARATOR = 0x1e;

/** JSON Lines has a whole record on one of its first lines, which is not itself a collection. */
export function isJsonLines(head: Buffer): boolean {
  const lines = head
    .toString('latin1', 0, 256 * 1024)
    .trim()
    .split('\n', 3);
  if (lines.length < 2 || !lines[0].startsWith('{') || /[[{]\s*$|"features"\s*:/.test(lines[0])) return false;
  return lines.some((line) => line.startsWith('{') && isRecord(parse(line)));
}

function checkDepth(text: string, origin: string): void {
  let depth = 0;
  for (let at = 0, inString = false; at < text.length; at++) {
    const char = text[at];
    if (char === '"') inString = !inString;
    else if (inString) at += char === '\\' ? 1 : 0;
    else if (char === ']' || char === '}') depth--;
    else if ((char === '[' || char === '{') && ++depth > LIMITS.jsonDepth) {
      throw pastLimit(origin, 'the nesting of JSON', `${LIMITS.jsonDepth} levels`);
    }
  }
}

export async function* readJsonLines(
  chunks: AsyncIterable<Buffer>,
  origin: string,
  options: TableOptions,
): AsyncGenerator<Rows> {
  const batcher = new RecordBatcher(origin);
  let pending: Buffer = Buffer.alloc(0);
  let line = 1;
  const checkLength = (bytes: Buffer): void => {
    if (bytes.length > LIMITS.lineBytes) throw longLine(origin, line);
  };
  const add = (bytes: Buffer, isOpen: boolean): void => {
    checkLength(bytes);
    const text = decodeText(bytes.subarray(bytes[0] === RECORD_SEPARATOR ? 1 : 0))
      .trim()
      .replace(/,$/, '');
    if (text === '') return;
    checkDepth(text, origin);
    const value = parse(text);
    if (value !== INVALID) batcher.add(flattenFeature(value, origin, undefined, options.shapes), line);
    else if (isOpen && /^\{("|$)/.test(text) && !text.endsWith('}'))
      throw damaged(origin, `it ends in the middle of line ${line}`);
    else batcher.fault(line, 'the line is not valid JSON', text);
  };
  for await (const chunk of chunks) {
    const data = Buffer.concat([pending, chunk]);
    let start = 0;
    for (let end; (end = data.indexOf(10, start)) >= 0; start = end + 1, line++) {
      if (end > start) add(data.subarray(start, end), false);
      if (batcher.size >= RECORDS_PER_BATCH) yield batcher.take();
    }
    checkLength((pending = data.subarray(start)));
    if (batcher.size > 0) yield batcher.take();
  }
  add(pending, true);
  yield batcher.take();
}

/** The records of an object of columns or of numbered rows, as pandas writes them; else the object itself. */
function* recordsOfWhole(whole: PlainRecord): Generator<unknown> {
  const entries = Object.entries(whole);
  const isNumbered = (part: object): boolean => Object.keys(part).every((key) => /^\d+$/.test(key));
  const parts = entries.map(([, part]) => part);
  if (parts.length === 0 || !parts.every((part) => typeof part === 'object' && part !== null)) yield whole;
  else if (isNumbered(whole)) yield* parts;
  else if (!parts.every(isNumbered)) yield whole;
  else if (parts.length > LIMITS.columns || new Set(parts.map((part) => Object.keys(part).length)).size > 1)
    yield whole;
  else {
    for (const row of Object.keys(parts[0])) {
      yield Object.fromEntries(entries.map(([name, part]) => [name, (part as PlainRecord)[row]]));
    }
  }
}

/** The system that a collection declares after its features, as GeoPandas does. */
async function trailingSystem(chunks: AsyncIterable<Buffer>, origin: string): Promise<string> {
  const scanner = new JsonScanner(origin);
  for await (const chunk of chunks) {
    for (const { kind, bytes } of scanner.push(chunk)) {
      const trailer = kind === 'trailer' && parse(`{"":0${decodeText(bytes)}`);
      if (isRecord(trailer)) return declaredSystem(trailer);
    }
  }
  return '';
}

/**
 * Reads a list of records, a feature collection, or any of the shapes that pandas writes. `again` gives the
 * same bytes from their start.
 */
export async function* readJson(
  chunks: AsyncIterable<Buffer>,
  origin: string,
  options: TableOptions,
  again: () => AsyncIterable<Buffer>,
): AsyncGenerator<Rows> {
  const scanner = new JsonScanner(origin);
  const batcher = new RecordBatcher(origin);
  let position = 0;
  let names: string[] | undefined;
  let unproject: Unproject | undefined;
  let hasSoughtSystem = false;

  function add(value: unknown): void {
    const isFirstList = Array.isArray(value) && !names && position === 0;
    if (isFirstList && value.every((name) => typeof name === 'string')) return void (names = value);
    const isNamed = Array.isArray(value) && value.length === names?.length;
    const record = isNamed ? Object.fromEntries(names!.map((name, index) => [name, value[index]])) : value;
    batcher.add(flattenFeature(record, origin, unproject, options.shapes), ++position);
  }

  function valueOf(kind: Piece['kind'], text: string): unknown {
    const value = parse(kind === 'trailer' ? `{"":0${text}` : text);
    if (value === INVALID)
      throw damaged(
        origin,
        `its JSON is not valid ${kind === 'item' ? `in record ${position + 1}` : 'as a whole'}`,
      );
    if (kind === 'item' || !isRecord(value)) return value;
    if (
      value.exceededTransferLimit ??
      (isRecord(value.properties) && value.properties.exceededTransferLimit)
    ) {
      options.warn?.(`${origin} is only one page of an Esri query: it says that the server held rows back.`);
    }
    if (isRecord(value.error))
      throw new InputError(`${origin} holds an error, not data: ${shorten(jsonOf(value.error), 200)}`);
    return value;
  }

  for await (const chunk of chunks) {
    for (const { kind, bytes } of scanner.push(chunk)) {
      const text = decodeText(bytes).trim();
      if (text === '') continue;
      const value = valueOf(kind, text);
      if (!unproject && !hasSoughtSystem && isRecord(value) && isRecord(value.geometry)) {
        hasSoughtSystem = centreOf(value.geometry, origin)?.some((axis) => Math.abs(axis) > 360) ?? false;
        if (hasSoughtSystem)
          unproject = await unprojector(
            declaredSystem(value.geometry) ||
              declaredSystem(value) ||
              (await trailingSystem(again(), origin)),
          );
      }
      if (kind === 'item') add(value);
      else if (kind === 'envelope') {
        const envelope = value as PlainRecord;
        names = Array.isArray(envelope.columns)
          ? envelope.columns.map((name) => (typeof name === 'string' ? name : jsonOf(name)))
          : undefined;
        unproject = await unprojector(declaredSystem(envelope));
      } else if (kind === 'whole') {
        for (const record of recordsOfWhole(value as PlainRecord)) {
          add(record);
          if (batcher.size >= RECORDS_PER_BATCH) yield batcher.take();
        }
      }
      if (batcher.size >= RECORDS_PER_BATCH) yield batcher.take();
    }
    if (batcher.size > 0) yield batcher.take();
  }
  scanner.end();
  yield batcher.take();
}
