import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { areDuplicates } from '../../../../lib/domain/incidents/duplicates.js';
import { spokenName } from '../../../../lib/domain/incidents/name.js';
import { listing } from '../../../support/incidents.js';

describe('a name', () => {
  test.each([
    ['0412 OWL GULCH', 'Owl Gulch Fire'],
    ['2210 - Owl Gulch', 'Owl Gulch Fire'],
    ['12 Mile', '12 Mile Fire'],
    ['0412', '0412 Fire'],
    ["MCGEE'S CABIN RD", "McGee's Cabin Rd Fire"],
    ['DeLong', 'DeLong Fire'],
    ['HERON FIRE (53)~', 'Heron Fire'],
    ['OWL/ LEAVE OPEN', 'Owl Fire'],
    ['MTZ/BDC/ANVIL', 'Anvil Fire'],
    ['Owl Mutual Aid 06/24', 'Owl Fire'],
    ['RA 2 GEM CO THISTLE', 'Thistle Fire'],
    ['US 95  MM 12', 'US 95 MM 12 Fire'],
    ['41ST AND OAK', '41st and Oak Fire'],
    ['CAÑON\r\nROJO', 'Cañon Rojo Fire'],
    ['<b>Owl</b>', '<b>Owl</b> Fire'],
    ['LAC-123456', null],
    ['IA 7', null],
    [' ', null],
    [null, null],
  ])('%j is spoken as %j', (name, spoken) => {
    expect(spokenName(listing({ name }))).toBe(spoken);
  });

  test('says what kind of incident it is', () => {
    expect(spokenName(listing({ name: 'OWL CREEK COMPLEX', type: 'CX' }))).toBe('Owl Creek Complex');
    expect(spokenName(listing({ name: 'RX Owl Piles', type: 'RX' }))).toBe('Owl Piles prescribed burn');
  });

  test('loses the county only in states whose dispatchers add one', () => {
    expect(spokenName(listing({ name: 'OWL CANAL- DIXIE (15)', state: 'FL' }))).toBe('Owl Canal Fire');
    expect(spokenName(listing({ name: 'Owl - Heron', state: 'OR' }))).toBe('Owl - Heron Fire');
  });

  test('is one line, whatever was typed', () => {
    fc.assert(
      fc.property(fc.string({ unit: 'binary' }), (name) => {
        expect(spokenName(listing({ name })) ?? '').not.toMatch(/[\p{Cc}\u2028\u2029]|^\s|\s$/u);
      }),
    );
  });
});

test.each([
  [
    'another agency reports it nearby',
    true,
    { name: 'Owl Gulch Mutual Aid', latitude: 33.73, discovered: '2026-07-06T10:00Z' },
  ],
  ['its position is corrected by 200 km', true, { latitude: 35.5 }],
  ['it is copied days later, size and all', true, { discovered: '2026-07-10T09:00Z' }],
  ['the same place burns again under the same name', false, { discovered: '2026-07-10T09:00Z', acres: 2 }],
  ['a namesake starts in the next county', false, { latitude: 34.2, discovered: '2026-07-06T10:00Z' }],
  ['one storm starts another fire beside it', false, { name: 'OWL GULCH 2' }],
  ['a complex is named after it', false, { type: 'CX' }],
])('when %s, that the two records are one incident is %s', (_, expected, fields) => {
  expect(areDuplicates(listing(), listing({ id: 'other', ...fields }))).toBe(expected);
});

test('a date alone matches that evening in the US, and no namesake far away', () => {
  const dated = listing({ id: 'dated', acres: 5, discovered: '2026-07-06T00:00Z' });
  expect(areDuplicates(dated, listing({ discovered: '2026-07-07T04:00Z' }))).toBe(true);
  expect(areDuplicates(dated, listing({ discovered: '2026-07-07T13:00Z' }))).toBe(false);
  expect(areDuplicates(dated, { ...dated, id: 'far', latitude: 35 })).toBe(false);
});
