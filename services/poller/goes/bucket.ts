import { MS_PER_DAY, isoOfMs } from '../../../lib/support/time.js';
import { FeedError, refusal, type PollContext } from '../feed.js';

/** An hour has a dozen files, and a page holds a thousand. */
const MAX_PAGES = 20;

/** S3 names a bucket in the host. Any other server has it as the first folder. */
export const bucketUrl = (base: string, bucket: string): string =>
  base.includes('{bucket}') ? base.replace('{bucket}', bucket) : `${base}/${bucket}`;

/** `ABI-L2-FDCC/2026/311/00/`: the year, the day of the year and the hour. */
export function folderOf(product: string, ms: number): string {
  const iso = isoOfMs(ms);
  const day = Math.floor((ms - Date.parse(`${iso.slice(0, 4)}-01-01`)) / MS_PER_DAY) + 1;
  return `${product}/${iso.slice(0, 4)}/${String(day).padStart(3, '0')}/${iso.slice(11, 13)}/`;
}

/** The keys under a prefix, from every page. */
export async function listKeys(
  context: Pick<PollContext, 'get'>,
  bucket: string,
  prefix: string,
): Promise<string[]> {
  const keys: string[] = [];
  let next = '';
  for (let page = 0; page < MAX_PAGES; page++) {
    const reply = await context.get(`${bucket}/?list-type=2&prefix=${prefix}${next}`);
    const xml = reply.body.toString();
    if (!reply.ok || !xml.includes('<ListBucketResult')) throw refusal(reply, 'a listing');
    if (!xml.includes('</ListBucketResult>')) throw new FeedError('the listing is cut short');
    for (const [, key] of xml.matchAll(/<Key>([^<]+)<\/Key>/g)) keys.push(key);
    if (!xml.includes('<IsTruncated>true<')) return keys;
    const token = /<NextContinuationToken>([^<]+)</.exec(xml)?.[1];
    if (token === undefined) throw new FeedError('the listing is cut short');
    next = `&continuation-token=${encodeURIComponent(token)}`;
  }
  throw new FeedError(`the listing does not end within ${MAX_PAGES} pages`);
}
