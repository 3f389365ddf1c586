import type { Intake } from '../../../lib/domain/detections/batch.js';
import {
  DateOrderVote,
  WrongKindError,
  damaged,
  parseStamp,
  quoted,
  type DateOrder,
  type Rows,
  type TableOptions,
} from '../../../lib/formats/read/index.js';
import { MS_PER_DAY } from '../../../lib/support/time.js';
import { namedColumns } from '../named-columns.js';
import { countCoarseRepeats } from './coarse.js';
import { orderlessDates, settleOrder } from './date-order.js';
import { Layouts, type Layout } from './layout.js';
import { normaliser, partsOf, type Part } from './rows.js';

export interface ReadOptions {
  /** Milliseconds since 1970. Later dates are refused. */
  now: number;
  /** For dates like 01/02/2024, where the file's own do not settle it. */
  dateOrder?: DateOrder;
  /** Pairs such as `frp=power`, for columns whose names are not known. */
  column?: readonly string[];
  /** `done` runs from 0 to 1 over all paths. */
  onProgress?(done: number): void;
  warn?(message: string): void;
}

/** One table, which can be read more than once. */
export interface Table {
  origin: string;
  read(options: TableOptions): AsyncIterable<Rows> | Iterable<Rows>;
}

const SHOWN_SATELLITES = 5;

/** The batches of a table. The first must show that it holds detections. */
async function* batchesOf(
  table: Table,
  layouts: Layouts,
  options: TableOptions = {},
): AsyncGenerator<[Rows, Part[]]> {
  let isKnown = false;
  const asDetections: TableOptions = {
    columns: (names) => layouts.used(names),
    isHeader: (names) => layouts.fit(names),
  };
  for await (const rows of table.read({ ...options, ...asDetections })) {
    const parts = partsOf(rows, layouts);
    if (!isKnown && (rows.names.length > 0 || rows.faults.length > 0)) {
      if (!parts.some((part) => part.layout) || layouts.absent(rows.names).length > 0) {
        throw new WrongKindError(
          `${table.origin} does not hold fire detections: ${layouts.describeLack(rows.names)}.`,
        );
      }
      isKnown = true;
    }
    yield [rows, parts];
  }
}

/** Throws unless the table begins like detections. */
export async function checkKind(table: Table, options: ReadOptions): Promise<void> {
  const batches = batchesOf(table, new Layouts(namedColumns(options.column)));
  await batches.next();
  await batches.return(undefined);
}

async function voteOnDates(table: Table, layouts: Layouts): Promise<DateOrderVote> {
  const vote = new DateOrderVote();
  const findDates = orderlessDates();
  for await (const [, parts] of batchesOf(table, layouts))
    for (const text of findDates(parts)) vote.add(text);
  return vote;
}

function warnOfGaps(rows: Rows, { columns, when, doubts }: Layout, options: ReadOptions): void {
  const { origin } = rows;
  const satellite = columns.satellite && rows.column(columns.satellite)!.text(0);
  if (!columns.frp && !/^l/i.test(satellite ?? '')) {
    options.warn?.(
      `${origin} has no frp column: its rows count as detections and add no intensity. For another name, give --column frp=NAME.`,
    );
  }
  const date = when.date.length === 1 ? rows.column(when.date[0])!.coded().values : [];
  const hasTime = (text: string): boolean =>
    (parseStamp(text, 'day-first') ?? parseStamp(text, 'month-first') ?? { ms: 0 }).ms % MS_PER_DAY !== 0;
  if (when.time.length === 0 && !date.some(hasTime)) {
    options.warn?.(
      `${origin} has no acq_time column: its rows are placed at 00:00 UTC. For another name, give --column time=NAME.`,
    );
  }
  for (const doubt of doubts)
    options.warn?.(`${origin}: ${doubt}. If that is wrong, give --column FIELD=NAME.`);
}

/** Where rows end with the FRP, a cut leaves a wrong number. In HMS, the fixed decimals give it away. */
function cutWatcher(options: ReadOptions): (rows: Rows, layout?: Layout) => void {
  let isPadded = false;
  return (rows, layout) => {
    const name = layout?.columns.frp;
    if (name === undefined || name !== rows.names.at(-1) || rows.records || rows.length === 0) return;
    const column = rows.column(name)!;
    const hasThreeDecimals = (back: number): boolean =>
      /[.,]\d{3,}$/.test(column.text(rows.length - 1 - back));
    const line = rows.line(rows.length - 1);
    if (!rows.endsOpen) {
      isPadded =
        layout?.kind === 'hms' && [...Array(Math.min(rows.length, 50)).keys()].every(hasThreeDecimals);
    } else if (!isPadded) {
      options.warn?.(
        `${rows.origin} ends without a line break. If it was cut short, the FRP on line ${line} may be too.`,
      );
    } else if (!hasThreeDecimals(0)) throw damaged(rows.origin, `it ends in the middle of line ${line}`);
  };
}

/** The detections of one table, batch by batch. */
export async function* intakesOf(table: Table, options: ReadOptions): AsyncGenerator<Intake> {
  const layouts = new Layouts(namedColumns(options.column));
  const unknown = { rows: 0, names: new Set<string>() };
  const onUnknownSatellite = (name: string): void => {
    unknown.rows++;
    if (unknown.names.size < SHOWN_SATELLITES) unknown.names.add(name);
  };
  const reading = { now: options.now, layouts, onUnknownSatellite };
  let normalise = normaliser(reading);
  let findDates: ReturnType<typeof orderlessDates> | undefined = orderlessDates();
  let hasWarned = false;
  let coarseRepeats = 0;
  const watchForCut = cutWatcher(options);
  for await (const [rows, parts] of batchesOf(table, layouts, options)) {
    if (findDates?.(parts).length) {
      normalise = normaliser({
        ...reading,
        order: settleOrder(await voteOnDates(table, layouts), table.origin, options),
      });
      findDates = undefined;
    }
    const [{ layout }] = parts;
    if (!hasWarned && layout && rows.length > 0 && parts.length === 1) {
      warnOfGaps(parts[0].rows, layout, options);
      hasWarned = true;
    }
    watchForCut(rows, layout);
    if (rows.length + rows.faults.length === 0) continue;
    const intake = normalise(rows, parts);
    coarseRepeats += countCoarseRepeats(intake.detections);
    yield intake;
  }
  if (coarseRepeats > 0) {
    options.warn?.(
      `${table.origin} gives positions to about 1 km, and ${coarseRepeats.toLocaleString('en-US')} of its rows have the time and position of another. ` +
        'Where their FRPs agree they count once, although they may be neighbouring pixels. Load a copy with more decimals instead.',
    );
  }
  if (unknown.rows === 0) return;
  options.warn?.(
    `${table.origin} names a satellite that is not known (${[...unknown.names].map(quoted).join(', ')}) in ` +
      `${unknown.rows.toLocaleString('en-US')} of its rows. They count under the satellite "unknown".`,
  );
}
