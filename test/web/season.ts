import { line, row } from '../support/rows.js';

/** A made-up fire that any rule alerts on: 240 hot pixels and 24,000 MW, over three passes of July 6. */
export const blaze = (latitude = 33.7, longitude = -116.7) =>
  ['09:00', '20:00', '21:40'].flatMap((time, pass) =>
    Array.from({ length: 4 + 4 * pass }, (_, column) =>
      line(10, {
        at: `2026-07-06T${time}Z`,
        latitude,
        longitude: longitude + 0.0045 * (2 * pass * (pass + 1) + column),
        frp_mw: 100,
        daynight: pass === 0 ? 'night' : 'day',
      }),
    ).flat(),
  );

export const KERN = { latitude: 35.3, longitude: -118.7 };

/** The blaze in Riverside County, two earlier fires there, and small ones elsewhere. */
export const SEASON = [
  [
    row({ at: '2025-08-10T10:00Z', latitude: 33.9, longitude: -115.5, frp_mw: 700 }),
    row({ at: '2026-06-15T10:00Z', latitude: 33.9, longitude: -115.5, frp_mw: 300 }),
  ],
  [
    row({ ...KERN, at: '2026-07-05T10:00Z', frp_mw: 50 }),
    row({ latitude: 52.93, longitude: 172.95, frp_mw: 7 }),
    row({ latitude: 20.05, longitude: -155.7, frp_mw: 5 }),
    row({ latitude: 18.26, longitude: -66.7, frp_mw: 3 }),
    ...blaze(),
  ],
];

/** A made-up fire south of Fossil, Oregon, that runs 8 km towards the town over three days. */
export const RUN = ['04T09:00', '04T20:00', '05T09:00', '05T20:00', '06T09:00', '06T20:00'].flatMap(
  (time, pass) =>
    Array.from({ length: 8 }, (_, column) =>
      line(3, {
        at: `2026-07-${time}Z`,
        latitude: 44.8 + 0.012 * pass,
        longitude: -120.23 + 0.005 * column,
        frp_mw: 100,
      }),
    ).flat(),
);

export const listing = (fields) => ({
  id: 'made-up-1',
  name: '0123 JUNIPER FLAT',
  type: 'WF',
  latitude: 44.8,
  longitude: -120.215,
  state: 'OR',
  discovered_at: Date.parse('2026-07-04T08:00Z'),
  seen_at: Date.parse('2026-07-06T22:00Z'),
  acres: 6543,
  containment: 15,
  ...fields,
});

/** That fire's listing, and one east of the town in which no heat was seen. */
export const LISTINGS = [
  listing(),
  listing({
    id: 'made-up-2',
    name: 'DRY HOLLOW',
    latitude: 45,
    longitude: -119.85,
    acres: 40,
    containment: null,
  }),
];

const place = (name, type, coordinates) => ({
  type: 'Feature',
  properties: { name },
  geometry: { type, coordinates },
});

/** A watch area with a line that the fire has crossed, a substation that it nears, and one far off. */
export const GRID = {
  places: {
    type: 'FeatureCollection',
    features: [
      place('Butte Substation', 'Point', [-120.21, 44.89]),
      place('Line 7', 'LineString', [
        [-120.3, 44.83],
        [-120.1, 44.83],
      ]),
      place('Far Substation', 'Point', [-119.5, 44.5]),
    ],
  },
};
