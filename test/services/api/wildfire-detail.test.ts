import { expect, test } from 'vitest';
import { appWith } from '../../support/app.js';
import { firmsCsv, line } from '../../support/rows.js';
import { LISTINGS, RUN, listing } from '../../web/season.js';

const idsOf = ({ features }) => features.map(({ id }) => id);

test('the small fires of loaded history are listed on request, in order among those with a record', async () => {
  const { get, post, runtime } = await appWith();
  const discovered_at = Date.parse('2019-08-20T10:00Z');
  await runtime.publish({ incidents: [listing({ discovered_at, seen_at: discovered_at, acres: 2 })] });
  await post(firmsCsv(line(12, { at: '2019-08-20T10:00Z' })));
  const [fireId] = idsOf(await get('/v1/fires?from=2019-08-20'));
  const list = async (query) => idsOf(await get(`/v1/wildfires?from=2019-08-20&${query}`));
  expect(await list('')).toEqual(['made-up-1']);
  expect(await list('unrecorded=true')).toEqual([fireId, 'made-up-1']);
  expect(await list('unrecorded=true&state=OR')).toEqual(['made-up-1']);
});

test('wildfires are listed by id, and a complex only when its kind is asked for', async () => {
  const { get, runtime } = await appWith([RUN]);
  await runtime.publish({ incidents: [...LISTINGS, listing({ id: 'whole', type: 'CX', name: 'DESERT' })] });
  const list = async (query) => idsOf(await get(`/v1/wildfires?ids=made-up-2,whole,absent,&${query}`));
  expect([await list(''), await list('kind=complex')]).toEqual([['made-up-2'], ['whole']]);
  expect((await get('/v1/wildfires/made-up-1')).properties.complex_id).toBe('whole');
});

test('a pass that saw two detached parts of a wildfire is one entry of its timeline', async () => {
  const spot = line(2, { at: '2026-07-06T20:00Z', latitude: 44.895, longitude: -120.215, frp_mw: 50 });
  const { get, runtime } = await appWith([[...RUN, ...spot]]);
  await runtime.publish({ incidents: [listing()] });
  const { fire_ids, timeline } = (await get('/v1/wildfires/made-up-1')).properties;
  expect([fire_ids.length, timeline.length]).toEqual([2, 6]);
  expect(timeline.at(-1)).toMatchObject({ time: '2026-07-06T20:00:00Z', detections: 26, frp_mw: 2500 });
});
