import { number, secret, toggle, url, type Values } from '../../lib/support/settings/setting.js';

export const FIRMS_URL = 'https://firms.modaps.eosdis.nasa.gov';
export const FIRMS_MIRROR_URL = 'https://firms2.modaps.eosdis.nasa.gov';

export const pollerSettings = {
  firmsKey: secret("a FIRMS MAP_KEY, to use the area API and FIRMS's own GOES rows"),
  firmsUrl: url('where FIRMS is', FIRMS_URL),
  firmsMirrorUrl: url(
    "where to ask when FIRMS does not deliver (default: NASA's mirror, unless --firms-url is set)",
  ),
  hms: toggle('take GOES rows from NOAA HMS while there is no FIRMS key', true),
  hmsUrl: url('where NOAA HMS is', 'https://satepsanone.nesdis.noaa.gov'),
  pollSeconds: number('the time between polls of one source', 300, { min: 0.05, max: 86_400 }),
  pollTimeoutSeconds: number('how long one request to a source may take', 60, { min: 0.05, max: 3600 }),
  holdSeconds: number('the longest that alerts wait for the sources, at a start or after an outage', 180, {
    min: 0,
    max: 3600,
  }),
};

export type PollerSettings = Values<typeof pollerSettings>;
