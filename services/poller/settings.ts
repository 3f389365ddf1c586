import { number, secret, text, toggle, url, type Values } from '../../lib/support/settings/setting.js';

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
  goes: toggle("take GOES-18 and GOES-19 straight from NOAA's buckets", true),
  goesUrl: url(
    "where those are; without {bucket} in it, a bucket's name is the first folder",
    'https://{bucket}.s3.amazonaws.com',
  ),
  goesAlaska: toggle("also take GOES-18's full disk, for Alaska", true),
  goesCatchUpHours: number("how far back NOAA's scans are fetched, at a start or after an outage", 6, {
    min: 1,
    max: 72,
    whole: true,
  }),
  wfigs: toggle("take incidents and official perimeters from NIFC's WFIGS", true),
  wfigsUrl: url(
    "where NIFC's feature services are",
    'https://services3.arcgis.com/T4QMspbfLg3qTGWY/arcgis/rest/services',
  ),
  weather: toggle('fetch the weather at fires with an open alert', true),
  weatherUrl: url("where the National Weather Service's API is", 'https://api.weather.gov'),
  weatherContact: text(
    'an email address or a site, which the weather service asks its users to name',
    'address',
  ),
  pollSeconds: number('the time between polls of one source', 300, { min: 0.05, max: 86_400 }),
  pollTimeoutSeconds: number('how long one request to a source may take', 60, { min: 0.05, max: 3600 }),
  holdSeconds: number('the longest that alerts wait for the sources, at a start or after an outage', 180, {
    min: 0,
    max: 3600,
  }),
};

export type PollerSettings = Values<typeof pollerSettings>;
