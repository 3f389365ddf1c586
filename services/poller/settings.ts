import { number, secret, toggle, url } from '../../lib/support/settings/setting.js';

export const pollerSettings = {
  firmsKey: secret("a FIRMS MAP_KEY, to use the area API and FIRMS's own GOES rows"),
  firmsUrl: url('where FIRMS is', 'https://firms.modaps.eosdis.nasa.gov'),
  hms: toggle('take GOES rows from NOAA HMS while there is no FIRMS key', true),
  hmsUrl: url('where NOAA HMS is', 'https://satepsanone.nesdis.noaa.gov'),
  pollSeconds: number('the time between polls of one source', 300, { min: 0.05, max: 86_400 }),
  pollTimeoutSeconds: number('how long one request to a source may take', 60, { min: 0.05, max: 3600 }),
};
