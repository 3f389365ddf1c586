import { InputError } from '../../../lib/support/errors.js';
import { DateOrderVote, quoted, type DateOrder } from '../../../lib/formats/read/index.js';
import type { Part } from './rows.js';

/** Finds the dates that cannot be read without an order. A text that batches share is looked at once. */
export function orderlessDates(): (parts: Part[]) => string[] {
  const seen = new WeakMap<readonly string[], number>();
  return (parts) =>
    parts.flatMap(({ rows, layout }) =>
      [layout?.when.date[0], layout?.when.time[0], layout?.columns.firstSeen].flatMap((name) => {
        if (name === undefined) return [];
        const { values } = rows.column(name)!.coded();
        const fresh = values.slice(seen.get(values) ?? 0);
        seen.set(values, values.length);
        return fresh.filter((text) => DateOrderVote.needsOrder(text));
      }),
    );
}

/** The order of a whole file's dates. What they prove wins over the setting, which may be meant for other files. */
export function settleOrder(
  vote: DateOrderVote,
  origin: string,
  options: { dateOrder?: DateOrder; warn?(message: string): void },
): DateOrder {
  const order = vote.settle(options.dateOrder);
  if (order && options.dateOrder && order !== options.dateOrder) {
    options.warn?.(
      `${origin} is read ${order} despite --date-order, since it has the date ${vote.proofs[order]}.`,
    );
  }
  if (order) return order;
  const { 'day-first': dayFirst, 'month-first': monthFirst } = vote.proofs;
  const problem =
    dayFirst && monthFirst
      ? `its dates mix day-first (${quoted(dayFirst)}) and month-first (${quoted(monthFirst)})`
      : `its dates, such as ${quoted(vote.example ?? '')}, are ambiguous: nothing shows whether the day, the month or the year comes first`;
  throw new InputError(
    `${origin}: ${problem}. Settle it with --date-order day-first, month-first or year-first, or write dates as yyyy-MM-dd.`,
  );
}
