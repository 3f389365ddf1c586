import { InputError, LimitError } from '../../support/errors.js';

const MB = 2 ** 20;

/** docs/inputs.md lists these. */
export const LIMITS = {
  lineBytes: MB,
  columns: 4096,
  jsonRecordBytes: 16 * MB,
  /** Lists and objects in one record, each of which takes far more memory than its two bytes. */
  jsonRecordParts: 500_000,
  jsonDepth: 64,
  /** Also of a whole placemark. */
  xmlElementBytes: 4 * MB,
  xmlDepth: 64,
  featureVertices: 100_000,
  archiveDepth: 3,
  archiveEntries: 10_000,
  /** A file may unpack to the larger of `unpackedFileBytes` and `unpackedRatio` times its size. */
  unpackedFileBytes: 256 * MB,
  unpackedRatio: 200,
  /** This and the next two hold for input that is read whole: a request's body or a feed's reply. */
  unpackedBodyBytes: 128 * MB,
  bodyRows: 2_000_000,
  bodyRejections: 100_000,
  /** Of one load's bad rows, those that are kept with their text. The rest are counted. */
  keptRejections: 10_000,
  keptRejectionBytes: 2 * MB,
  /** A workbook's distinct texts, which are held whole, or those in one column of 65,536 rows of Arrow. */
  sharedTextBytes: 64 * MB,
} as const;

export const megabytes = (bytes: number): string => `${Math.round(bytes / MB).toLocaleString('en-US')} MB`;

export function pastLimit(origin: string, what: string, limit: string | number): LimitError {
  return new LimitError(`${origin}: ${what} is past the limit of ${limit.toLocaleString('en-US')}.`);
}

export const longLine = (origin: string, line: number): LimitError =>
  pastLimit(origin, `the length of line ${line}`, megabytes(LIMITS.lineBytes));

export function damaged(origin: string, detail: string, cause?: unknown): InputError {
  return new InputError(`${origin} is truncated or corrupt: ${detail}. Fetch or save it again.`, { cause });
}

/** The file is whole, but of the wrong kind. Among the files of a folder, such a one may be passed over. */
export class WrongKindError extends InputError {}
