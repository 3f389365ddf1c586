import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cellOf } from '../../../lib/domain/geo/cell.js';
import { storyOf } from '../../../services/scorer/story.js';
import { passesOf, wildfiresUnder } from '../../../services/wildfires/index.js';
import { intakeOf } from '../../support/rows.js';
import { RANGE, incident, moved, patch, service, timeAt } from '../scorer/support.js';

const north = (km) => ({ place: moved(RANGE, km) });
const [alder, birch] = [incident('Alder'), incident('Birch', north(14))];
const [south, far] = [patch(0, 25), patch(0, 25, north(14))];
const bridge = [3, 4.5, 6, 7.5, 9, 10.5, 12, 13].flatMap((km) => patch(1, 1, north(km)));

const EVENTS = {
  'heat in the south': { rows: south },
  'heat in the north': { rows: far },
  'the two merge': { rows: bridge },
  'the two split': { rows: bridge, action: 'remove' },
  'Alder is a call': { listing: { ...alder, acres: 50 } },
  'Alder is a typing error': { listing: { ...alder, acres: 1_000_000 } },
  'Alder is a prescribed burn': { listing: { ...alder, type: 'RX', acres: 2000 } },
  'Birch is listed': { listing: { ...birch, acres: 400 } },
  'Birch is misplaced': { listing: { ...birch, ...north(200).place, acres: 1500 } },
};

/** The given events, an hour apart, and then all the heat and the right listings. */
async function played(names) {
  const { runtime, list, send } = await service();
  const alerts = [];
  for (const [at, name] of names.entries()) {
    const { rows, action, listing } = EVENTS[name];
    if (listing) alerts.push(...(await list(2 + at, listing)));
    else {
      const [{ outputs }] = await runtime.run([
        { now: timeAt(2 + at), intake: { ...intakeOf(rows), action } },
      ]);
      alerts.push(...(outputs.alerts ?? []));
    }
  }
  alerts.push(...(await list(12, { ...alder, acres: 1000 }, { ...birch, acres: 3000 })));
  alerts.push(...(await send([...south, ...far, ...bridge], 13)));
  const { state } = runtime;
  const wildfires = await wildfiresUnder(state, [alder.id, birch.id]);
  const cellsOf = async (one) => (await passesOf(state, one)).flatMap(({ cells }) => [...cells]).sort();
  return {
    alerts,
    owned: await Promise.all(wildfires.map(cellsOf)),
    stories: await Promise.all(wildfires.map(({ id }) => storyOf(state, id))),
  };
}

test('any order of listings, corrections, merges and splits gives each wildfire one opening, and each pixel one owner', async () => {
  const plain = await played([]);
  const pixels = [...south, ...far, ...bridge].map(({ latitude, longitude }) => cellOf(latitude, longitude));
  expect(plain.owned.flat().sort()).toEqual(pixels.sort());
  expect(plain.owned.map(({ length }) => length > 25)).toEqual([true, true]);

  await fc.assert(
    fc.asyncProperty(fc.shuffledSubarray(Object.keys(EVENTS), { minLength: 3 }), async (names) => {
      const { alerts, owned, stories } = await played(names);
      expect(owned).toEqual(plain.owned);

      const openings = alerts.filter(({ kind }) => kind === 'large-fire');
      const distinct = (values) => expect([...new Set(values)]).toEqual(values);
      distinct(openings.map(({ wildfire_id }) => wildfire_id));
      distinct(alerts.map(({ id }) => id));
      const opened = openings.map(({ id }) => id);
      for (const id of [...stories.map(({ openingId }) => openingId), ...alerts.map((one) => one.opening_id)])
        expect(opened).toContain(id);
    }),
    { numRuns: 30 },
  );
});
