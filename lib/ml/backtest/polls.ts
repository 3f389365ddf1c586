// A recorded feed was read only every few hours, so a listing may have been public well before it was seen.
import { parseStamp, readTable } from '../../formats/read/index.js';
import { InputError } from '../../support/errors.js';
import { firstAtLeast } from '../../support/sorted.js';

/** When the incident feed was read, ascending. */
export type Polls = readonly number[];

/** The last reading that did not show what was seen at `seenAt`. NaN if there is none. */
export const pollBefore = (polls: Polls, seenAt: number): number =>
  Number.isNaN(seenAt) ? NaN : (polls[firstAtLeast(polls, seenAt) - 1] ?? NaN);

/** Reads them from change logs of the feed. */
export async function readPolls(paths: readonly string[]): Promise<Polls> {
  const written = new Set<string>();
  for (const path of paths) {
    for await (const rows of readTable([path], {})) {
      const columns = ['seen_utc', 'prev_poll_utc'].flatMap((name) => rows.column(name) ?? []);
      if (columns.length === 0)
        throw new InputError(`${rows.origin} is no change log of listings: it has no column seen_utc.`);
      for (const column of columns) for (let row = 0; row < rows.length; row++) written.add(column.text(row));
    }
  }
  return [...written].flatMap((text) => parseStamp(text)?.ms ?? []).sort((a, b) => a - b);
}
