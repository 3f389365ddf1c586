import { fileChunks, headOf, type Scratch } from './bytes.js';
import { bunzip2 } from './bzip2.js';
import { guarded, gunzip } from './inflate.js';
import { LIMITS, WrongKindError, megabytes, pastLimit } from './limits.js';
import { isLitter, partitionsOf } from './paths.js';
import { withSidecars } from './shapefile.js';
import type { Source } from './types.js';
import { zipEntries } from './zip.js';

const PACKINGS = [
  { format: 'gzip', magic: /^.\x8b/s, first: 0x1f, decode: gunzip },
  { format: 'bzip2', magic: /^BZh[1-9](1AY&SY|.rE8P)/s, first: 0x42, decode: bunzip2 },
];

async function entriesOf(source: Source, scratch: Scratch): Promise<Source[]> {
  const saved = source.range ? undefined : await scratch.save(source.chunks());
  const entries = saved
    ? await zipEntries(source, (start, end) => fileChunks(saved.path, start, end), saved.size)
    : await zipEntries(source, source.range!, source.storedBytes);
  const names = [...entries.keys()];
  if (names.includes('[Content_Types].xml') || names.includes('mimetype')) {
    const refusal = new WrongKindError(
      `${source.origin} is a workbook or an office document. Save the table as CSV.`,
    );
    // Refused when it is read, so that it can be passed over among the files of a folder.
    return [{ ...source, refusal }];
  }
  const kept = names.filter(
    (name) => !name.split('/').some((part) => isLitter(part) && !/^\.\.?$/.test(part)),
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
  const visit = async (source: Source, depth: number): Promise<void> => {
    const { origin, maxUnpackedBytes: maxBytes } = source;
    const head = source.refusal ? Buffer.alloc(0) : await headOf(source);
    const start = head.toString('latin1', 0, 10);
    const packing = PACKINGS.find(({ magic, first }) => head[0] === first && magic.test(start));
    if (!packing && !start.startsWith('PK\x03\x04') && !start.startsWith('PK\x05\x06')) {
      if (tables.push(source) <= LIMITS.archiveEntries) return;
      throw pastLimit(outermost.origin, 'the number of files in it', LIMITS.archiveEntries);
    }
    if (depth >= LIMITS.archiveDepth)
      throw pastLimit(origin, 'the nesting of archives', `${LIMITS.archiveDepth} levels`);
    if (!packing) {
      for (const entry of await entriesOf(source, scratch)) await visit(entry, depth + 1);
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
    await visit(inner, depth + 1);
  };
  await visit(outermost, 0);
  return tables;
}
