import { MS_PER_DAY, MS_PER_HOUR } from '../../lib/support/time.js';

/** Milliseconds since 1970. */
export type Span = [from: number, to: number];

/** What one part of a source, such as a region, has really delivered. */
export interface Coverage {
  /** Nothing earlier is wanted. */
  since: number;
  /** In order and apart. They end short of the request by the time in which late rows may still appear. */
  settled: Span[];
  /** The last poll that left nothing to ask for. */
  wholeAt?: number;
  /** For how long it has been asked in vain since. */
  behindMs: number;
  askedAt?: number;
  missing: { span: Span; retrying: boolean }[];
}

/** What a source offers: rows back to `oldest`, of which one can appear `latenessMs` after its time. */
export interface Offer {
  oldest: number;
  latenessMs: number;
}

const REMEMBERED_MS = 30 * MS_PER_DAY;
/** A shorter gap is the edge of a window that moved between two attempts, or one missed poll. */
const NOTABLE_MS = MS_PER_HOUR;

/** The stretches from `from` to `to` that are not settled. */
export function gapsOf({ settled }: Coverage, from: number, to: number): Span[] {
  const gaps: Span[] = [];
  for (const [start, end] of [...settled, [to, to]]) {
    if (Math.min(start, to) > from) gaps.push([from, Math.min(start, to)]);
    from = Math.max(from, end);
  }
  return gaps;
}

export function settle(coverage: Coverage, [from, to]: Span): void {
  if (to <= from) return;
  const touching = coverage.settled.filter(([start, end]) => start <= to && end >= from);
  const merged: Span = [Math.min(from, touching[0]?.[0] ?? from), Math.max(to, touching.at(-1)?.[1] ?? to)];
  coverage.settled = [...coverage.settled.filter((span) => !touching.includes(span)), merged].sort(
    (a, b) => a[0] - b[0],
  );
}

/** A part's coverage, as a poll begins. A status of format 1 has only `succeededAt`, which proves no more than a start. */
export function coverageOf(
  status: { parts?: Record<string, Coverage>; succeededAt?: number },
  part: string,
  { oldest, latenessMs }: Offer,
  now: number,
): Coverage {
  const since = Math.min(oldest, status.succeededAt ?? oldest);
  const coverage = ((status.parts ??= {})[part] ??= { since, settled: [], behindMs: 0, missing: [] });
  coverage.since = Math.max(Math.min(coverage.since, oldest), now - REMEMBERED_MS);
  // What a clock that was fast has put in the future was never delivered.
  coverage.settled = coverage.settled
    .map(([from, to]): Span => [from, Math.min(to, now - latenessMs)])
    .filter(([from, to]) => to > Math.max(from, coverage.since));
  return coverage;
}

/** Notes how a poll ended. `isWhole` says that all which it had to ask for came. */
export function concludePoll(
  coverage: Coverage,
  { oldest, latenessMs }: Offer,
  now: number,
  isWhole: boolean,
): void {
  // Time in which nobody asked is not held against the source.
  const askedMs = Math.min(Math.max(0, now - (coverage.askedAt ?? now)), MS_PER_HOUR);
  coverage.behindMs = isWhole ? 0 : coverage.behindMs + askedMs;
  coverage.askedAt = now;
  if (isWhole) coverage.wholeAt = now;
  const answeredThrough = (coverage.settled.at(-1)?.[1] ?? -Infinity) + latenessMs;
  const asked = gapsOf(coverage, oldest, now).map(([from, to]): Span => [
    to === now ? Math.max(from, answeredThrough) : from,
    to,
  ]);
  coverage.missing = [
    ...gapsOf(coverage, coverage.since, oldest).map((span) => ({ span, retrying: false })),
    ...(isWhole ? [] : asked).map((span) => ({ span, retrying: true })),
  ].filter(({ span: [from, to] }) => to - from >= NOTABLE_MS);
}

/** Forgets the parts that a source no longer has, as when a FIRMS key turns its regions into boxes. */
export function keepParts(status: { parts?: Record<string, Coverage> }, names: readonly string[]): void {
  for (const name of Object.keys(status.parts ?? {})) if (!names.includes(name)) delete status.parts?.[name];
}
