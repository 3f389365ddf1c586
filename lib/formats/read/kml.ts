import type { Geometry, Position } from 'geojson';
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
  private current?: { data: Pair[]; others: Pair[]; name?: string; shapes: Geometry[]; chars: number };
  private field = '';
  /** The kind of geometry that the next coordinates belong to. */
  private kind = '';

  constructor(
    private readonly origin: string,
    private readonly keepsShapes = false,
  ) {
    this.batcher = new RecordBatcher(origin);
  }

  open(name: string, attributes: Record<string, string | undefined>): void {
    if (name === 'Placemark') this.current = { data: [], others: [], shapes: [], chars: 0 };
    else if (name === 'Data' || name === 'SimpleData') this.field = attributes.name ?? '';
    else if (/^(Point|LineString|(outer|inner)BoundaryIs)$/.test(name)) this.kind = name;
    else if (name === 'NetworkLink') this.hasLinks = true;
  }

  close(name: string, text: string): void {
    const { current } = this;
    if (!current) return;
    if ((current.chars += text.length + this.field.length + 16) > LIMITS.xmlElementBytes)
      throw pastLimit(this.origin, 'the size of one XML element', megabytes(LIMITS.xmlElementBytes));
    if (name === 'value' || name === 'SimpleData') current.data.push([this.field, text]);
    else if (name === 'description') current.others.push(...pairsOf(text).slice(0, LIMITS.columns + 1));
    else if (name === 'when' || name === 'begin')
      current.others.push([name === 'when' ? 'timestamp' : 'begin', text.trim()]);
    else if (name === 'coordinates') this.draw(current.shapes, text);
    else if (name === 'name') current.name ??= text;
    else if (name === 'Placemark') this.add(current);
  }

  private draw(shapes: Geometry[], text: string): void {
    const line = text
      .replace(/,\s+/g, ',')
      .split(/\s+/)
      .flatMap((vertex): Position[] => (vertex === '' ? [] : [vertex.split(',', 2).map(parseFloat)]));
    const last = shapes.at(-1);
    if (this.kind === 'Point') shapes.push({ type: 'Point', coordinates: line[0] ?? [] });
    else if (this.kind === 'innerBoundaryIs' && last?.type === 'Polygon') last.coordinates.push(line);
    else if (this.kind === 'LineString') shapes.push({ type: 'LineString', coordinates: line });
    else shapes.push({ type: 'Polygon', coordinates: [line] });
  }

  private add({ data, others, name, shapes, chars }: NonNullable<Placemarks['current']>): void {
    this.current = undefined;
    this.count++;
    if (data.length + others.length === 0 && !this.keepsShapes) return void this.bare++;
    this.chars += chars;
    // A point beside other shapes is where the placemark itself stands.
    const point =
      this.keepsShapes && shapes.length > 1 ? undefined : shapes.find(({ type }) => type === 'Point');
    const geometry = point ?? { type: 'GeometryCollection', geometries: shapes };
    const properties = Object.fromEntries([...(name ? [['name', name] as Pair] : []), ...others, ...data]);
    this.batcher.add(
      flattenFeature({ properties, geometry }, this.origin, undefined, this.keepsShapes),
      this.count,
    );
  }
}

/** Reads each placemark's name, its extended data, the fields in its balloon, its time and its position. */
export async function* readKml(
  chunks: AsyncIterable<Buffer>,
  origin: string,
  options: TableOptions,
): AsyncGenerator<Rows> {
  const placemarks = new Placemarks(origin, options.shapes);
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
