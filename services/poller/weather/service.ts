import { setTimeout as sleep } from 'node:timers/promises';
import type { Position } from '../../../lib/domain/geo/distance.js';
import type { HttpReply } from '../../../lib/support/http.js';
import { VERSION } from '../../../lib/support/package.js';
import { MS_PER_DAY, MS_PER_HOUR, MS_PER_MINUTE } from '../../../lib/support/time.js';
import { FeedError, refusal, type PollContext } from '../feed.js';
import type { PollerSettings } from '../settings.js';
import { FLAG_EVENTS, flagsOf, forecastOf, placeOf, type Place } from './replies.js';
import type { Flag, Forecast } from './stored.js';

/** The service does not publish its limit. */
const SPACING_MS = 200;
/** The limit is said to clear within 5 s. */
const LIMITED_MS = 10_000;

/** The least and the most time for which a reply is used. Between them, its Cache-Control decides. */
const KEPT = {
  place: [7 * MS_PER_DAY, 7 * MS_PER_DAY],
  forecast: [MS_PER_HOUR, 3 * MS_PER_HOUR],
  flags: [4 * MS_PER_MINUTE, MS_PER_HOUR],
};

function jsonOf<Reply>(reply: HttpReply): Reply {
  if (reply.status === 403 || reply.status === 429)
    throw new FeedError(refusal(reply).message, Math.max(reply.retryAfterMs, LIMITED_MS));
  if (!reply.ok) throw refusal(reply);
  try {
    return { ...JSON.parse(reply.body.toString()) } as Reply;
  } catch {
    throw refusal(reply, 'whole JSON');
  }
}

/** The National Weather Service's API, asked one request at a time and never twice for what is still fresh. */
export class WeatherService {
  private readonly cache = new Map<string, { value: unknown; until: number }>();
  private askedAt = -Infinity;

  constructor(private readonly settings: Pick<PollerSettings, 'weatherUrl' | 'weatherContact'>) {}

  /** Undefined outside the service's coverage. */
  placeAt(context: PollContext, { latitude, longitude }: Position): Promise<Place | undefined> {
    // The grid has 2.5 km cells, and a fire's centre moves a little with every pass.
    const [north, east] = [latitude, longitude].map((degrees) => Math.round(degrees * 50) / 50);
    return this.cached(context, `/points/${north},${east}`, KEPT.place, (reply) =>
      reply.status === 404 && reply.body.includes('InvalidPoint') ? undefined : placeOf(jsonOf(reply)),
    );
  }

  forecastAt(context: PollContext, place: Place): Promise<Forecast> {
    return this.cached(context, `/gridpoints/${place.grid}`, KEPT.forecast, (reply) => {
      // An office's grid is sometimes redrawn.
      if (reply.status === 404)
        for (const [path, { value }] of this.cache) if (value === place) this.cache.delete(path);
      return forecastOf(jsonOf(reply), context.clock());
    });
  }

  /** One request for the whole country. */
  flags(context: PollContext): Promise<{ byZone: Map<string, Flag[]>; fetchedAt: number }> {
    const path = `/alerts/active?status=actual&event=${FLAG_EVENTS.map(encodeURIComponent).join()}`;
    return this.cached(context, path, KEPT.flags, (reply) => ({
      byZone: flagsOf(jsonOf(reply)),
      fetchedAt: context.clock(),
    }));
  }

  private async cached<Value>(
    context: PollContext,
    path: string,
    [leastMs, mostMs]: number[],
    read: (reply: HttpReply) => Value,
  ): Promise<Value> {
    for (const [key, { until }] of this.cache) if (until <= context.clock()) this.cache.delete(key);
    const kept = this.cache.get(path);
    if (kept) return kept.value as Value;

    await sleep(Math.max(0, this.askedAt + SPACING_MS - performance.now()));
    this.askedAt = performance.now();
    const { weatherUrl, weatherContact } = this.settings;
    const contact = weatherContact === undefined ? '' : ` (${encodeURI(weatherContact)})`;
    const reply = await context.get(weatherUrl + path, {
      headers: { accept: 'application/geo+json', 'user-agent': `emberline/${VERSION}${contact}` },
    });
    const value = read(reply);
    const freshMs = 1000 * Number(/\bmax-age=(\d+)/.exec(reply.headers['cache-control'] ?? '')?.[1] ?? 0);
    this.cache.set(path, { value, until: context.clock() + Math.min(Math.max(freshMs, leastMs), mostMs) });
    return value;
  }
}
