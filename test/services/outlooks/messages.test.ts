import { expect, test } from 'vitest';
import { silentLog } from '../../../lib/support/log.js';
import { Extents, parseWatchAreas, writeSituation } from '../../../services/notifier/index.js';
import { DeliveryPreview } from '../../../services/notifier/preview.js';
import { blankAlert } from '../../../services/notifier/notice.js';
import { urgencyOf } from '../../../services/notifier/urgency.js';
import { boundaries, directory } from '../../support/embedded.js';
import { incident, moved, patch, scans, service, timeAt } from '../scorer/support.js';

/** A made-up fire just west of Elko, NV. */
const ELKO = { latitude: 40.8324, longitude: -115.7631 };
const place = moved(ELKO, -2, -7.6);
const site = (name, { latitude, longitude }) => ({
  type: 'Feature',
  properties: { name },
  geometry: { type: 'Point', coordinates: [longitude, latitude] },
});
const features = [site('Yard', ELKO), site('Mast', moved(ELKO, 20))];
const watchAreas = { Grid: { places: { type: 'FeatureCollection', features }, 'within-km': 25 } };

test('messages and reports give each place its chance and name the towns', async () => {
  const { runtime, list, send } = await service({}, { mode: 'replay' });
  const { state } = runtime;
  const messages = [];
  const preview = new DeliveryPreview({ watchAreas, channels: {} }, directory, ({ text }) =>
    messages.push(text),
  );
  await preview.start(state, silentLog);
  const glow = [0, 2, 4].flatMap((east) =>
    [-1, 2, 5].flatMap((north) => scans(0, 3, { place: moved(place, north, east) })),
  );
  await send([...patch(0, 121, { place }), ...glow]);
  await list(4, incident('Alder', { place, acres: 4000 }));
  await preview.observe(state, timeAt(4), true);
  await preview.finish(state);

  expect(messages[0]).toMatch(/of Yard.*; chance of new burning there within a day: (10 to 25%|25% or more)/);
  expect(messages[0]).toMatch(/of Mast.*; chance of new burning there within a day: under 2%/);
  expect(messages[0]).toMatch(/May reach within a day: Elko \(.*no wind in them/s);

  const [area] = await parseWatchAreas(watchAreas, directory, silentLog);
  const context = { state, boundaries, directory, extents: new Extents(), now: timeAt(5), mode: 'live' };
  const report = (await writeSituation(context, area, 'text')).replace(/\s+/g, ' ');
  expect(report).toMatch(
    /Yard: Alder Fire .*? Chance of new burning there within a day: (10 to 25%|25% or more)/,
  );
  expect(report).toMatch(/May reach within a day: Elko .*no evacuation map/);
  // No feed is being read, so nothing vouches for a low chance.
  expect(report).not.toContain('under 2%');
});

test('news of a far place is urgent from a chance of 10%', () => {
  const urgencyAt = (chance) =>
    urgencyOf({
      alert: { ...blankAlert('a', 'near', 0), fire_id: 'f' },
      isNearer: true,
      places: [{ distance_km: 6, source: 'polar', isNews: true, chance }],
    });
  expect([null, 0.02, 0.1, 0.25].map(urgencyAt)).toEqual(['high', 'high', 'urgent', 'urgent']);
});
