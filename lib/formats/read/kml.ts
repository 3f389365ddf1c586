import { Parser } from 'htmlparser2';
import { flattenFeature } from './features.js';
import { LIMITS, WrongKindError, megabytes, pastLimit } from './limits.js';
import { RECORDS_PER_BATCH, RecordBatcher } from './records.js';
import type { Rows, TableOptions } from './types.js';
import { walkXml, type XmlHandler } from './xml.js';

type Pair = [name: string, value: string];

const LINE_TAGS = /^(br|tr|p|div|li|hr|table|h\d)$/;
const BATCH_CHARS = 2 ** 22;

/** The fields in a balloon: lines of `name: value`, as NASA and NOAA write them, or ArcGIS's table of two columns. */
function pairsOf(description: string): Pair[] {
  const lines: string[][] = [['']];
  let tags = 0;
  let isHidden = false;
  const parser = new Parser({
    onopentagname(name) {
      // No balloon of a detection is so long, and the parser slows down as tags stay open.
      if (++tags > LIMITS.columns) parser.pause();
      isHidden = name === 'script' || name === 'style';
      if (LINE_TAGS.test(name)) lines.push(name === 'tr' ? [] : ['']);
      else if (name === 'td' || name === 'th') lines.at(-1)!.push('');
    },
    onclosetag(name) {
      isHidden = false;
      if (LINE_TAGS.test(name)) lines.push(['']);
    },
    ontext(text) {
      const cells = lines.at(-1)!;
      if (!isHidden && cells.length > 0) cells[cells.length - 1] += text;
    },
  });
  parser.end(description);
  return lines.flatMap((cells): Pair[] => {
    if (cells.length === 2) return [[cells[0].trim().replace(/\s?:$/, ''), cells[1].trim()]];
    return cells
      .join(' ')
      .split('\n', LIMITS.columns)
      .flatMap((line): Pair[] => {
        const [, name, value] = /^([a-z][^:=]{0,60})[:=](.*)$/is.exec(line.trim()) ?? [];
        return name ? [[name.trim(), value.trim()]] : [];
      });
  });
}

/** Turns placemarks into records. */
class Placemarks implements XmlHandler {
  readonly batcher: RecordBatcher;
  count = 0;
  bare = 0;
  hasLinks = false;
  /** Of the text in the records that have not been taken. */
  chars = 0;
  private current?: { data: Pair[]; others: Pair[]; point?: string; outline?: string; chars: number };
  private field = '';
  private isInPoint = false;

  constructor(private readonly origin: string) {
    this.batcher = new RecordBatcher(origin);
  }

  open(name: string, attributes: Record<string, string | undefined>): void {
    if (name === 'Placemark') this.current = { data: [], others: [], chars: 0 };
    else if (name === 'Data' || name === 'SimpleData') this.field = attributes.name ?? '';
    else if (name === 'Point') this.isInPoint = true;
    else if (name === 'NetworkLink') this.hasLinks = true;
  }

  close(name: string, text: string): void {
    const { current } = this;
    if (name === 'Point') this.isInPoint = false;
    if (!current) return;
    if ((current.chars += text.length + this.field.length + 16) > LIMITS.xmlElementBytes)
      throw pastLimit(this.origin, 'the size of one XML element', megabytes(LIMITS.xmlElementBytes));
    if (name === 'value' || name === 'SimpleData') current.data.push([this.field, text]);
    else if (name === 'description') current.others.push(...pairsOf(text).slice(0, LIMITS.columns + 1));
    else if (name === 'when' || name === 'begin')
      current.others.push([name === 'when' ? 'timestamp' : 'begin', text.trim()]);
    else if (name === 'coordinates') current[this.isInPoint ? 'point' : 'outline'] ??= text;
    else if (name === 'Placemark') this.add(current);
  }

  private add({ data, others, point, outline = '', chars }: NonNullable<Placemarks['current']>): void {
    this.current = undefined;
    this.count++;
    if (data.length + others.length === 0) return void this.bare++;
    this.chars += chars;
    const coordinates = (point ?? outline)
      .replace(/,\s+/g, ',')
      .trim()
      .split(/\s+/, LIMITS.featureVertices + 1)
      .map((vertex) => vertex.split(',', 2).map(parseFloat));
    const properties = Object.fromEntries([...others, ...data]);
    this.batcher.add(flattenFeature({ properties, geometry: { coordinates } }, this.origin), this.count);
  }
}

/** Reads each placemark's extended data, the fields in its balloon, its time and its position. */
export async function* readKml(
  chunks: AsyncIterable<Buffer>,
  origin: string,
  options: TableOptions,
): AsyncGenerator<Rows> {
  const placemarks = new Placemarks(origin);
  const { batcher } = placemarks;
  const slices = walkXml(chunks, origin, placemarks);
  try {
    while (!(await slices.next()).done) {
      if (batcher.size < RECORDS_PER_BATCH && placemarks.chars < BATCH_CHARS) continue;
      placemarks.chars = 0;
      yield batcher.take();
    }
  } finally {
    await slices.return(undefined);
  }
  const { count, bare, hasLinks } = placemarks;
  if (count === 0 && hasLinks)
    throw new WrongKindError(
      `${origin} only links to other KML files, which are not fetched. Download the one that it links to.`,
    );
  if (count > 0 && bare === count)
    throw new WrongKindError(
      `${origin} has placemarks without any data or time. Export it again with its attributes.`,
    );
  if (bare > 0)
    options.warn?.(`${origin}: ${bare} of its ${count} placemarks have no data or time, and are left out.`);
  yield batcher.take();
}
