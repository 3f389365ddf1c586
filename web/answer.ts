// How much the page knows. Everything that it reads is an `Answer`, and only a known one has data to show.
import type { ApiError } from './api.js';

export type Answer<Data> =
  | { state: 'loading'; data?: undefined; error?: undefined }
  | { state: 'failed'; data?: undefined; error: ApiError }
  /** The service found nothing, but lacks the data in which it would have found something. */
  | { state: 'no-data'; data?: undefined; error?: undefined; reason: string }
  /** With `error`, this is the last good answer to the same question, whose refresh has failed. */
  | { state: 'known'; data: Data; error?: ApiError };

export const LOADING: Answer<never> = { state: 'loading' };

export const known = <Data>(data: Data): Answer<Data> => ({ state: 'known', data });

export const mapAnswer = <From, To>(answer: Answer<From>, change: (data: From) => To): Answer<To> =>
  answer.state === 'known' ? { ...answer, data: change(answer.data) } : answer;

/** Known once all are. Until then it is the worst of them. */
export function allOf<Parts extends unknown[]>(
  ...answers: { [At in keyof Parts]: Answer<Parts[At]> }
): Answer<Parts> {
  for (const state of ['failed', 'loading', 'no-data']) {
    const worst = answers.find((answer) => answer.state === state);
    if (worst) return worst as Answer<never>;
  }
  const { error } = answers.find((answer) => answer.error) ?? {};
  return { state: 'known', data: answers.map(({ data }) => data) as Parts, error };
}

/** Whether it is a list, or a GeoJSON collection, with nothing in it. */
export function isEmpty({ data }: Answer<unknown>): boolean {
  const rows = (data as { features?: unknown } | undefined)?.features ?? data;
  return Array.isArray(rows) && rows.length === 0;
}

/** Why the stored data may lack fires that a question is about, or null if it has them all. */
export type Gap = Answer<string | null>;

/** An empty answer stays known, and so may be shown as "none", only if it is fresh and its data has no gap. */
export function vouched<Data>(answer: Answer<Data>, gap: Gap): Answer<Data> {
  if (!isEmpty(answer)) return answer;
  const error = answer.error ?? gap.error;
  if (error) return { state: 'failed', error };
  if (gap.state !== 'known') return gap;
  return gap.data === null ? answer : { state: 'no-data', reason: gap.data };
}

/** What the reader must be told about an answer, if anything. `what` is as in "the alerts". */
export function doubtOf(answer: Answer<unknown>, what: string): string | undefined {
  if (answer.state === 'loading') return `Loading ${what}…`;
  if (answer.state === 'no-data') return answer.reason;
  return answer.error && `Could not ${answer.data ? 'refresh' : 'load'} ${what}. ${answer.error.message}`;
}

/** A headline figure, or what stands in its place. */
export const figureOf = <Data>(answer: Answer<Data>, write: (data: Data) => string): string =>
  answer.state === 'known'
    ? write(answer.data)
    : { loading: '…', failed: 'Unknown', 'no-data': 'No data' }[answer.state];
