import { fileChunks, headOf, type Scratch } from './bytes.js';
import { bunzip2 } from './bzip2.js';
import { guarded, gunzip } from './inflate.js';
import { LIMITS, WrongKindError, megabytes, pastLimit } from './limits.js';
import { isLitter, partitionsOf } from './paths.js';
import { withSidecars } from './shapefile.js';
import type { Range, Source } from './types.js';

const PACKINGS = [
  { format: 'gzip', magic: /^.\x8b/s, first: 0x1f, decode: gunzip },
  { format: 'bzip2', magic: /^BZh[1-9](1AY&SY|.rE8P)/s, first: 0x42, decode: bunzip2 },
];

/** What Google Earth packs beside a document: its icons, legends and styles. */
const KMZ_DECORATION = /\.(png|jpe?g|gif|bmp|xsl|dae)$/i;

const isZip = (start: string): boolean => start.startsWith('PK\x03\x04') || start.startsWith('PK\x05\x06');
const isTar = (start: string): boolean => /^.{257}ustar( {2})?\0/s.test(start);

async function entriesOf(source: Source, start: string, scratch: Scratch): Promise<Source[]> {
  const saved = source.range ? undefined : await scratch.save(source.chunks());
  const range: Range = saved ? (from, to) => fileChunks(saved.path, from, to) : source.range!;
  const list = isZip(start) ? (await import('./zip.js')).zipEntries : (await import('./tar.js')).tarEntries;
  const entries = await list(source, range, saved?.size ?? source.storedBytes);
  if (entries.has('xl/workbook.xml')) return (await import('./xlsx.js')).sheetsOf(source, entries);
  const names = [...entries.keys()];
  if (names.includes('[Content_Types].xml') || names.includes('mimetype')) {
    const refusal = new WrongKindError(
      `${source.origin} is an office document, or a workbook other than xlsx. Save the table as xlsx or CSV.`,
    );
    // Refused when it is read, so that it can be passed over among the files of a folder.
    return [{ ...source, refusal }];
  }
  const isKmz = names.some((name) => /\.kml$/i.test(name));
  const kept = names.filter(
    (name) =>
      !name.split('/').some((part) => isLitter(part) && !/^\.\.?$/.test(part)) &&
      !(isKmz && KMZ_DECORATION.test(name)),
  );
  if (kept.length === 0)
    return [{ ...source, refusal: new WrongKindError(`${source.origin} is an empty archive.`) }];
  return withSidecars(
    kept
      .sort()
      .map((name) => ({ ...entries.get(name)!, partitions: partitionsOf(name.split('/').slice(0, -1)) })),
  );
}

/** The tables inside a source: itself, what it unpacks to, or the entries of an archive. */
export async function unpack(outermost: Source, scratch: Scratch): Promise<Source[]> {
  const tables: Source[] = [];
  const visit = async (source: Source, depth: number, isPacked = false): Promise<void> => {
    const { origin, maxUnpackedBytes: maxBytes } = source;
    const head = source.refusal ? Buffer.alloc(0) : await headOf(source);
    const start = head.toString('latin1', 0, 512);
    const packing = PACKINGS.find(({ magic, first }) => head[0] === first && magic.test(start));
    if (!packing && !isZip(start) && !isTar(start)) {
      if (tables.push(source) <= LIMITS.archiveEntries) return;
      throw pastLimit(outermost.origin, 'the number of files in it', LIMITS.archiveEntries);
    }
    if (depth >= LIMITS.archiveDepth)
      throw pastLimit(origin, 'the nesting of archives', `${LIMITS.archiveDepth} levels`);
    if (!packing) {
      // tar only joins files, and is mostly inside gzip, so the two count as one level.
      const inner = isTar(start) && isPacked ? depth : depth + 1;
      for (const entry of await entriesOf(source, start, scratch)) await visit(entry, inner);
      return;
    }
    const { format, decode } = packing;
    const tooLarge = (): Error =>
      pastLimit(outermost.origin, 'the unpacked size', megabytes(outermost.maxUnpackedBytes));
    const inner: Source = {
      ...source,
      path: undefined,
      range: undefined,

      chunks: (onProgress) =>
        guarded(decode(source.chunks(onProgress)), { origin, format, maxBytes, tooLarge }),
    };
    await visit(inner, depth + 1, true);
  };
  await visit(outermost, 0);
  return tables;
}
