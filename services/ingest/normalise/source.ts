import type { Intake } from '../../../lib/domain/detections/batch.js';
import {
  DateOrderVote,
  WrongKindError,
  damaged,
  readSource,
  type DateOrder,
  type Rows,
  type Source,
  type TableOptions,
} from '../../../lib/formats/read/index.js';
import { orderlessDates, settleOrder } from './date-order.js';
import { columnsUsed, describeLack, findLayout, type Layout } from './layout.js';
import { normaliser, partsOf, type Part } from './rows.js';

export interface ReadOptions {
  /** Milliseconds since 1970. Later dates are refused. */
  now: number;
  /** For dates like 01/02/2024, where the file's own do not settle it. */
  dateOrder?: DateOrder;
  /** `done` runs from 0 to 1 over all paths. */
  onProgress?(done: number): void;
  warn?(message: string): void;
}

const AS_DETECTIONS: TableOptions = {
  columns: columnsUsed,
  isHeader: (names) => findLayout(names) !== undefined,
};

/** The batches of a source. The first must show that it holds detections. */
async function* batchesOf(source: Source, options: TableOptions = {}): AsyncGenerator<[Rows, Part[]]> {
  let isKnown = false;
  for await (const rows of readSource(source, { ...options, ...AS_DETECTIONS })) {
    const parts = partsOf(rows);
    if (!isKnown && (rows.names.length > 0 || rows.faults.length > 0)) {
      if (!parts.some((part) => part.layout)) {
        throw new WrongKindError(
          `${source.origin} does not hold fire detections: ${describeLack(rows.names)}.`,
        );
      }
      isKnown = true;
    }
    yield [rows, parts];
  }
}

/** Throws unless the source begins like detections. */
export async function checkKind(source: Source): Promise<void> {
  const batches = batchesOf(source);
  await batches.next();
  await batches.return(undefined);
}

async function voteOnDates(source: Source): Promise<DateOrderVote> {
  const vote = new DateOrderVote();
  const findDates = orderlessDates();
  for await (const [, parts] of batchesOf(source)) for (const text of findDates(parts)) vote.add(text);
  return vote;
}

function warnOfGaps(rows: Rows, { columns }: Layout, options: ReadOptions): void {
  const satellite = columns.satellite && rows.column(columns.satellite)!.text(0);
  if (!columns.frp && !/^l/i.test(satellite ?? '')) {
    options.warn?.(`${rows.origin} has no frp column: its rows count as detections and add no intensity.`);
  }
  if (!columns.time && rows.column(columns.date)!.text(0).length <= 'yyyy-MM-dd'.length) {
    options.warn?.(`${rows.origin} has no acq_time column: its rows are placed at 00:00 UTC.`);
  }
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

/** The detections of one source, batch by batch. */
export async function* intakesOf(source: Source, options: ReadOptions): AsyncGenerator<Intake> {
  let normalise = normaliser(options.now);
  let findDates: ReturnType<typeof orderlessDates> | undefined = orderlessDates();
  let hasWarned = false;
  const watchForCut = cutWatcher(options);
  for await (const [rows, parts] of batchesOf(source, options)) {
    if (findDates?.(parts).length) {
      normalise = normaliser(options.now, settleOrder(await voteOnDates(source), source.origin, options));
      findDates = undefined;
    }
    const [{ layout }] = parts;
    if (!hasWarned && layout && rows.length > 0 && parts.length === 1) {
      warnOfGaps(parts[0].rows, layout, options);
      hasWarned = true;
    }
    watchForCut(rows, layout);
    if (rows.length + rows.faults.length > 0) yield normalise(rows, parts);
  }
}
