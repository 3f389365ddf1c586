import { takeDetections } from '../../../lib/domain/detections/batch.js';
import { isGeostationary, isNgfs } from '../../../lib/domain/detections/codes.js';
import type { HttpReply } from '../../../lib/support/http.js';
import { parseDetections } from '../../ingest/index.js';
import { FeedError, refusal, type PollContext } from '../feed.js';
import { noteDelivery } from '../status.js';

/** A week of the whole world's VIIRS rows is about a quarter of this. */
const MAX_REPLY_BYTES = 256 * 2 ** 20;

/** FIRMS counts its quota over this time, and calls a spent one an invalid key. */
const QUOTA_WINDOW_MS = 600_000;

/** `GOES_NRT` is a world composite, which also holds Himawari and Meteosat. */
const FOREIGN_ROW = /^.*,(Him(awari)?|Met(eosat)?)-?\d+,.*\n?/gim;

export interface TableFormat {
  /** Matches the first line of a good reply. */
  header: RegExp;
  goesOnly?: boolean;
  /** With `goesOnly`: passes over the rows of NGFS too. */
  withoutNgfs?: boolean;
}

/** An empty body can mean no fires, but proves nothing. */
export type Outcome = 'delivered' | 'empty' | 'absent';

/** A reply without a length shows a cut only in its last line, which then has fewer cells than the one before. */
function endsMidRow(body: Buffer): boolean {
  const tail = body.toString('latin1', Math.max(0, body.length - 4096)).split('\n');
  if (tail.at(-1)!.trim() === '') return false;
  const [before, last] = tail.slice(-2).map((line) => line.trim().split(','));
  if (!last) return !before.includes('frp') && !before.includes('daynight');
  return last.length < before.length || (last.at(-1) === '' && before.at(-1) !== '');
}

/** Errors come as text or HTML, even under status 200. Only the expected header line marks success. */
function outcomeOf(reply: HttpReply, { header }: TableFormat): Outcome {
  if (reply.status === 404) return 'absent';
  const opening = reply.body.toString('utf8', 0, 4096).trim();
  if (reply.ok && opening === '') return 'empty';
  if (reply.ok && header.test(opening.split(/[\r\n]/)[0])) {
    if (endsMidRow(reply.body)) throw new FeedError('the reply ends in the middle of a row');
    return 'delivered';
  }
  if (/invalid map_key|exceed\w* .*transaction/i.test(opening)) {
    const { message } = refusal(reply);
    throw new FeedError(
      `FIRMS refuses the key: it is wrong, or its quota is spent (${message})`,
      QUOTA_WINDOW_MS,
    );
  }
  throw refusal(reply, 'detections');
}

/** Loads the text files of one source, and asks for each again only if it has changed. */
export class TableLoader {
  private readonly etags = new Map<string, string>();

  constructor(private readonly format: TableFormat) {}

  async load(context: PollContext, url: string, label: string): Promise<Outcome> {
    const etag = this.etags.get(url);
    const reply = await context.get(url, {
      headers: etag === undefined ? {} : { 'if-none-match': etag },
      maxBytes: MAX_REPLY_BYTES,
    });
    if (reply.status === 304 && etag !== undefined) {
      noteDelivery(context);
      return 'delivered';
    }
    const outcome = outcomeOf(reply, this.format);
    if (outcome !== 'delivered') return outcome;
    await this.submit(context, reply.body, label);
    this.etags.delete(url);
    if (reply.headers.etag !== undefined) this.etags.set(url, reply.headers.etag);
    // Daily files have a new address every day.
    if (this.etags.size > 32) this.etags.delete(this.etags.keys().next().value!);
    return outcome;
  }

  private async submit(context: PollContext, body: Buffer, origin: string): Promise<void> {
    const { goesOnly, withoutNgfs } = this.format;
    const bytes = goesOnly ? Buffer.from(body.toString('latin1').replace(FOREIGN_ROW, ''), 'latin1') : body;
    const intake = await parseDetections(bytes, { origin, now: context.latestClock() });
    const all = intake.detections;
    const isWanted = (row: number): boolean =>
      isGeostationary(all.satellite[row]) && !(withoutNgfs && isNgfs(all.satellite[row]));
    const detections = goesOnly ? takeDetections(all, [...all.satellite.keys()].filter(isWanted)) : all;
    await context.runtime.submit({ ...intake, detections });
    // A change of format must not pass for a day without fires.
    if (all.length === 0 && intake.rejections.length > 0)
      throw new FeedError(`every row was rejected: ${intake.rejections[0].reason}`);
    noteDelivery(context, detections);
  }
}
