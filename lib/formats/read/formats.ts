import iconv from 'iconv-lite';
import { CHUNK_BYTES, Scratch, atLeast, peek } from './bytes.js';
import { readCsv } from './csv.js';
import { isHdf5, readGoesScan } from './goes/read.js';
import { RECORD_SEPARATOR, isJsonLines, readJson, readJsonLines } from './json.js';
import { WrongKindError } from './limits.js';
import { isDbf, isShp, readShapefile } from './shapefile.js';
import { spacedCell, withTabs } from './spaced.js';
import type { Rows, Source, TableOptions } from './types.js';

/** What else people bring, by its first bytes, and what to do about it. */
const OTHER_KINDS: [magic: RegExp, advice: string][] = [
  [/^\xd0\xcf.\xe0/s, 'an old Excel workbook, or one with a password. Save it as xlsx or CSV, without one'],
  [/^%PDF/, 'a PDF document, not a table'],
  [/^(\x89PNG|\xff\xd8\xff|GIF8|II\*\0|MM\0\*)/, 'an image, not a table'],
  [/^(\x89HDF|CDF[^ -~])/, 'HDF or NetCDF, but not the GOES fire product. Export its detections as CSV'],
  [
    /^(\xfd7zXZ|\(\xb5\/\xfd|7z\xbc\xaf|Rar!)/,
    'packed with xz, zstd, 7z or rar. Unpack it, or use gzip, bzip2 or zip',
  ],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer, not the data. Run "git lfs pull"'],
  [
    /^(\xef\xbb\xbf)?\s*<(!doctype html|html|head|body)/i,
    'a web page, not a table. The download may have failed',
  ],
  [/^(```|\/\/|\/\*).*\s*[[{]/, 'JSON with a comment or a code fence around it. Remove that'],
  [/^\s*\[?\s*\{\s*'/, 'not valid JSON: it has single quotes, as Python prints. Write it with json.dump'],
  [/^FEA1/, 'in the first version of Feather. Save it again with a newer pandas or R'],
];

/** UTF-16 and UTF-32 show in a byte-order mark, or in the zeros between Latin letters. */
function wideEncoding(start: string): string | undefined {
  if (/^(\xff\xfe\0\0|([^\0]\0\0\0){4})/.test(start)) return 'utf-32le';
  if (/^(\0\0\xfe\xff|(\0\0\0[^\0]){4})/.test(start)) return 'utf-32be';
  if (/^(\xff\xfe|([^\0]\0){4})/.test(start)) return 'utf-16le';
  return /^(\xfe\xff|(\0[^\0]){4})/.test(start) ? 'utf-16be' : undefined;
}

/** Text without its byte-order mark, and in an encoding whose digits and punctuation are ASCII. */
async function* narrowed(chunks: AsyncIterable<Buffer>, start: string): AsyncGenerator<Buffer> {
  const encoding = wideEncoding(start);
  const decoder = encoding && iconv.getDecoder(encoding);
  let skip = /^(\xef\xbb\xbf)*/.exec(start)![0].length;
  for await (const chunk of chunks) {
    yield decoder ? Buffer.from(decoder.write(chunk)) : chunk.subarray(skip);
    skip = 0;
  }
}

function isBinary(head: Buffer): boolean {
  const sample = head.subarray(0, 2048);
  const controls = sample.filter((byte) => byte < 9 || (byte > 13 && byte < 26)).length;
  return controls > sample.length / 50;
}

async function* readText(
  chunks: AsyncGenerator<Buffer>,
  origin: string,
  options: TableOptions,
  again: () => AsyncIterable<Buffer>,
): AsyncGenerator<Rows> {
  const [head, all] = await peek(chunks);
  if (isBinary(head))
    throw new WrongKindError(
      `${origin} is not CSV, JSON, Parquet, a shapefile or any other table that can be read.`,
    );
  const start = head.toString('latin1', 0, 4096);
  if (head[0] === RECORD_SEPARATOR) yield* readJsonLines(all, origin, options);
  else if (/^\s*(\{\s*("|\}|$)|\[\s*([[{\]"\d-]|null|true|false|$))/.test(start)) {
    yield* isJsonLines(head) ? readJsonLines(all, origin, options) : readJson(all, origin, options, again);
  } else if (/^\s*<(\?xml|!--|(\w+:)?kml)/i.test(start)) {
    if (!/<(\w+:)?(kml|Document|Folder|Placemark)[\s>]/.test(start))
      throw new WrongKindError(
        `${origin} is XML, but not KML. Use the CSV, JSON or shapefile form of the data.`,
      );
    const { readKml } = await import('./kml.js');
    yield* readKml(all, origin, options);
  } else {
    const cell = spacedCell(head, options);
    yield* readCsv(cell ? withTabs(all, cell) : all, origin, options);
  }
}

/** Reads one source, whose format is told by its content. It gives at least one batch, which may be empty. */
export async function* readSource(source: Source, options: TableOptions = {}): AsyncGenerator<Rows> {
  const { origin } = source;
  if (source.refusal) throw source.refusal;
  const scratch = new Scratch();
  let isStreamed = false;
  let headDone = 0;
  const chunks = atLeast(
    source.chunks((done) => (isStreamed ? options.onProgress?.(done) : (headDone = done))),
    CHUNK_BYTES,
  );
  try {
    const [head, all] = await peek(chunks);
    const start = head.toString('latin1', 0, 512);
    if (/^PAR1[^ -~]/.test(start)) {
      const { readParquet } = await import('./parquet.js');
      yield* readParquet(source.path ?? (await scratch.save(all)).path, source, options);
    } else if (/^(ARROW1\0\0|\xff\xff\xff\xff...\0)/s.test(start)) {
      const { readArrow } = await import('./arrow.js');
      yield* readArrow(source.path ?? (await scratch.save(all)).path, source, options);
    } else if (start.startsWith('SQLite format 3\0')) {
      const { readSqlite } = await import('./sqlite.js');

      yield* readSqlite((await scratch.save(all)).path, source, options);
    } else if (isHdf5(head)) {
      yield* readGoesScan(all, origin);
    } else if (isShp(head) || isDbf(head)) {
      yield* readShapefile(source, isShp(head), options);
    } else {
      const other = OTHER_KINDS.find(([magic]) => magic.test(start));
      if (other) throw new WrongKindError(`${origin} is ${other[1]}.`);
      isStreamed = true;
      options.onProgress?.(headDone);
      yield* readText(narrowed(all, start), origin, options, () => narrowed(source.chunks(), start));
    }
  } finally {
    await chunks.return(undefined);
    await scratch.remove();
  }
}
