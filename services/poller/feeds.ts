import type { Feed } from './feed.js';
import { goesFeeds } from './goes/feed.js';
import type { PollerSettings } from './settings.js';
import { firmsFeeds } from './tables/firms.js';
import { hmsFeed } from './tables/hms.js';
import { weatherFeed } from './weather/feed.js';
import { incidentFeed } from './wfigs/incidents.js';
import { perimeterFeed } from './wfigs/perimeters.js';

/** Every source that the settings turn on. */
export function feedsFor(settings: PollerSettings): Feed[] {
  return [
    ...firmsFeeds(settings),
    ...(settings.hms && settings.firmsKey === undefined ? [hmsFeed(settings)] : []),
    ...(settings.goes ? goesFeeds(settings) : []),
    ...(settings.wfigs
      ? [incidentFeed(settings.wfigsUrl), perimeterFeed(settings.wfigsUrl, settings.pollSeconds)]
      : []),
    ...(settings.weather ? [weatherFeed(settings)] : []),
  ];
}
