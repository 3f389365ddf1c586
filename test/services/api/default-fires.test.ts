import { expect, test } from 'vitest';
import { NOW, appWith } from '../../support/app.js';
import { row } from '../../support/rows.js';

const HOUR = 3_600_000;

test.each([
  ['live', 1],
  ['months old', 2000],
])(
  'in a folder that is %s, a row from the future drops no fire from the default list',
  async (_, hoursOld) => {
    const hours = [23, -hoursOld, -hoursOld - 119, -hoursOld - 121];
    const rows = hours.map((hour, index) => row({ acquired_at: NOW + hour * HOUR, latitude: 34 + index }));
    const { features } = await (await appWith([rows])).get('/v1/fires?sort=newest');
    expect(features.map(({ properties }) => Math.round(properties.latitude))).toEqual([34, 35, 36]);
  },
);
