export type Position = [x: number, y: number];

/** From a file's own coordinate system to longitude and latitude. */
export type Unproject = (position: Position) => Position;

/** A text column in which each distinct text stands once: row `r` holds `values[codes[r]]`. */
export interface Coded {
  codes: Int32Array;
  /** Batches of one file may share this list, which then only grows and holds texts of other batches too. */
  values: readonly string[];
}

/** One column of a batch. Any column can be had as numbers or as text, converted when asked for. */
export interface Column {
  /**
   * NaN where a cell is empty or no number; `isMissing(column.text(row))` tells the two apart.
   * Decimal commas and thousands separators are settled from the file.
   */
  numbers(): Float64Array;
  /** Trimmed, and empty for null. Typed dates and times come as ISO text, and bytes as hexadecimal. */
  text(row: number): string;
  /** The same texts, for all rows. Much faster than `text` where they repeat. */
  coded(): Coded;
}

/** A line or record that could not be split into cells. It is not among the rows of its batch. */
export interface Fault {
  line: number;
  reason: string;
  raw: string;
}

/** A batch of rows from one file. */
export interface Rows {
  /** The file's name as given, or `archive.zip/entry`. */
  origin: string;
  length: number;
  /** Every column of the file, as it spells them. In JSON, every key of this batch's records. */
  names: readonly string[];
  /** An exact name wins; otherwise case, spaces and punctuation are ignored. Undefined if absent. */
  column(name: string): Column | undefined;
  /** The row's line in CSV or JSON Lines, or its position among the records of any other format, from 1. */
  line(row: number): number;
  /** The row as text, shortened if long, to show or keep with an error. */
  raw(row: number): string;
  /** Never drop these silently: report them, or stop. */
  faults: Fault[];
  /** Formats made of records (JSON, shapefile, SQLite) also give them as they are, one for each row. */
  records?: readonly Record<string, unknown>[];
  /** For a column of geometry, if the file declares a system other than degrees. */
  unproject?: Unproject;
  /** The last row is a file's last line, and has no line break: its last cell may have been cut. */
  endsOpen?: boolean;
}

export interface TableOptions {
  /**
   * The columns that will be asked for, or a function that picks them from a file's names. Parquet reads
   * only these; a name that a file lacks is no error. Default: all.
   */
  columns?: readonly string[] | ((names: readonly string[]) => readonly string[]);
  /** Recognises the header of a CSV file among title lines. Without it, or if none fits, shape decides. */
  isHeader?(names: readonly string[]): boolean;
  /** Features keep their whole geometry, for `readLayer`, and get no `longitude` and `latitude` from it. */
  shapes?: boolean;
  /** The table or view of an SQLite file. Needed only if it has several. */
  table?: string;
  /** `done` runs from 0 to 1 over all paths. */
  onProgress?(done: number): void;
  warn?(message: string): void;
}

export type Range = (start: number, end: number) => AsyncIterable<Buffer>;

/** Bytes that can be read more than once: a file, a buffer, or what one of those unpacks to. */
export interface Source {
  origin: string;
  /** Size as stored, before any unpacking. */
  storedBytes: number;
  /** The most that it may unpack to. */
  maxUnpackedBytes: number;
  /** Set if these very bytes are a file on disk. */
  path?: string;
  /** Set if any stretch of the bytes can be read without those before it. */
  range?: Range;
  /** Why it cannot be read, if unpacking has shown that already. */
  refusal?: Error;
  /** Met in a folder, glob or archive, rather than named by the user. */
  found?: boolean;
  /** Columns that Spark left in the names of its `key=value` folders. */
  partitions?: Record<string, string>;
  /** The other files of a shapefile, by lower-case extension. */
  sidecars?: Record<string, Source>;
  /** `onProgress` is told the share of the stored bytes that has been read. */
  chunks(onProgress?: (done: number) => void): AsyncIterable<Buffer>;
}
