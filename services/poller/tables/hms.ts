import { MS_PER_DAY, MS_PER_HOUR, isoOfDay } from '../../../lib/support/time.js';
import { concludePoll, coverageOf, gapsOf, settle } from '../coverage.js';
import { Attempts, FeedError, type Feed } from '../feed.js';
import type { PollerSettings } from '../settings.js';
import { TableLoader, type Outcome } from './download.js';

const HEADER = /^\s*lon\w*\s*,\s*lat\w*\s*,/i;
const DAYS = 7;
/** Rows have been seen to appear 18 hours after their scan. */
const LATENESS_MS = 24 * MS_PER_HOUR;

function pathOf(date: string): string {
  const [year, month, day] = date.split('-');
  return `/pub/FIRE/web/HMS/Fire_Points/Text/${year}/${month}/hms_fire${year}${month}${day}.txt`;
}

/** One file a day, which is absent until it has a row. */
export function hmsFeed({ hmsUrl: base, goes }: PollerSettings): Feed {
  // Its polar rows repeat those of FIRMS, later and with fewer columns. Those of NGFS would tell of every scan
  // from the buckets again, with weaker heat than the size estimate and the model have learned from.
  const loader = new TableLoader({ header: HEADER, goesOnly: true, withoutNgfs: goes });
  return {
    name: 'hms',
    title: 'GOES, from NOAA HMS',
    heat: 'other',
    async poll(context) {
      const now = context.clock();
      const today = Math.floor(now / MS_PER_DAY);
      const offer = { oldest: (today - DAYS + 1) * MS_PER_DAY, latenessMs: LATENESS_MS };
      const coverage = coverageOf(context.status, 'North America', offer, now);
      const attempts = new Attempts(context.signal);
      const outcomes: (Outcome | undefined)[] = [];
      let isWhole = true;
      for (let day = today - DAYS + 1; day <= today; day++) {
        const [from, to] = [day * MS_PER_DAY, (day + 1) * MS_PER_DAY];
        if (gapsOf(coverage, from, to).length === 0) continue;
        const label = `hms ${isoOfDay(day)}`;
        const outcome = await attempts.run(label, async () => {
          const found = await loader.load(context, base + pathOf(isoOfDay(day)), label);
          if (found === 'empty' && day < today)
            throw new FeedError('the reply is empty, so the day is asked for again');
          return found;
        });
        outcomes.push(outcome);
        if (outcome === 'delivered') settle(coverage, [from, Math.min(to, context.clock() - LATENESS_MS)]);
        else if (day < today || outcome === undefined) isWhole = false;
      }
      concludePoll(coverage, offer, Math.min(now, context.clock()), isWhole);
      attempts.conclude();
      if (outcomes.every((outcome) => outcome === 'absent'))
        throw new FeedError("status 404: none of the last days' files exists");
    },
  };
}
