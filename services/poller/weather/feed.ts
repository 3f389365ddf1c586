import type { Position } from '../../../lib/domain/geo/distance.js';
import { standingPlaces } from '../../scorer/index.js';
import { Attempts, type Feed, type PollContext } from '../feed.js';
import type { PollerSettings } from '../settings.js';
import { WeatherService } from './service.js';
import { keysOf, storedWeather, type StoredWeather, type Subject } from './stored.js';

/** One office's grid may fail while the others work. More failures than this mean that the service is away. */
const MOST_FAILURES = 10;

/** Follows the alerts, which are raised and sent whatever becomes of it. */
export function weatherFeed(settings: PollerSettings): Feed {
  const service = new WeatherService(settings);

  /** What cannot be fetched stays as it was. */
  async function refresh(
    context: PollContext,
    fire: Subject & Position,
    flags: Awaited<ReturnType<WeatherService['flags']>> | undefined,
    { attempts, stored }: { attempts: Attempts; stored: Map<string, StoredWeather> },
  ): Promise<void> {
    const label = `weather at ${fire.latitude.toFixed(2)},${fire.longitude.toFixed(2)}`;
    const place = await attempts.run(label, () => service.placeAt(context, fire));
    if (!place) return;
    const forecast = await attempts.run(label, () => service.forecastAt(context, place));
    const keys = keysOf(fire);
    const weather: StoredWeather = {
      flags: [],
      ...keys.map((key) => stored.get(key)).find(Boolean),
      ...(forecast && { forecast }),
      ...(flags && { flags: flags.byZone.get(place.zone ?? '') ?? [], flagsFetchedAt: flags.fetchedAt }),
    };
    const changed = keys.filter((key) => JSON.stringify(stored.get(key)) !== JSON.stringify(weather));
    if (changed.length > 0)
      await context.runtime.update((state) =>
        changed.forEach((key) => state.put(storedWeather, key, weather)),
      );
    if (forecast) context.status.dataAt = Math.max(context.status.dataAt ?? 0, forecast.fetchedAt);
  }

  return {
    name: 'weather',
    title: 'Weather, from the National Weather Service',
    followsAlerts: true,
    async poll(context) {
      const { runtime, status } = context;
      const fires = await standingPlaces(runtime.state);
      const stored = new Map(await runtime.state.scan(storedWeather));
      const wanted = new Set(fires.flatMap(keysOf));
      const closed = [...stored.keys()].filter((key) => !wanted.has(key));
      if (closed.length > 0)
        await runtime.update((state) => closed.forEach((key) => state.delete(storedWeather, key)));
      if (fires.length === 0) return void (status.dataAt = undefined);

      const attempts = new Attempts(context.signal, MOST_FAILURES);
      const flags = await attempts.run('weather warnings', () => service.flags(context));
      // A fire that has just alerted has nothing to show, so it goes first.
      const hasSome = (fire: Subject): number => Number(keysOf(fire).some((key) => stored.has(key)));
      for (const fire of fires.sort((a, b) => hasSome(a) - hasSome(b)))
        await refresh(context, fire, flags, { attempts, stored });
      attempts.conclude();
    },
  };
}
