// A utility's made-up grid in eastern Oregon, through the recorded lightning storm of July 2026.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { distanceKm } from '../../lib/domain/geo/distance.js';
import { spokenName } from '../../lib/domain/incidents/name.js';
import { cut } from '../services/wildfires/season.js';
import { emberline, scratch } from '../support/cli.js';
import { needsSharedData } from '../support/needs.js';

const FROM = '2026-07-14';
const SUBSTATIONS = {
  Antelope: [-120.73, 44.91],
  Clarno: [-120.45, 44.92],
  Fossil: [-120.21, 45],
  Condon: [-120.18, 45.23],
  Mitchell: [-120.15, 44.57],
  Twickenham: [-120.25, 44.75],
};
const { Antelope, Clarno, Fossil, Condon, Mitchell, Twickenham } = SUBSTATIONS;
const LINES = [
  [Antelope, Clarno, Fossil],
  [Fossil, Condon, [-120.2, 45.6]],
  [[-120.85, 44.3], [-120.45, 44.5], Mitchell],
  [Mitchell, Twickenham, Fossil],
  [Fossil, [-119.79, 44.83], [-119.42, 44.82], [-118.95, 44.42]],
];
/** A name and two ends, which are the same for a substation. */
const SPANS = [
  ...LINES.flatMap((line, at) => line.slice(1).map((end, span) => [`Line ${at + 1}`, line[span], end])),
  ...Object.entries(SUBSTATIONS).map(([name, point]) => [`${name} Substation`, point, point]),
];

/** By range in km: how many messages d39d54d sends from that day on. */
const RELEASED = { 5: 45, 8: 48 };

/** Found by stepping along the span, and so without the code under test. */
function kmTo([, [ax, ay], [bx, by]], { latitude, longitude, lat = latitude, lon = longitude }) {
  const point = { latitude: Number(lat), longitude: Number(lon) };
  const steps = Array.from({ length: 201 }, (_, step) => step / 200);
  return Math.min(
    ...steps.map((t) => distanceKm(point, { longitude: ax + t * (bx - ax), latitude: ay + t * (by - ay) })),
  );
}

needsSharedData();

test('every place and every listed wildfire in range is told, in no more messages than before', async () => {
  const cwd = scratch();
  const isNear = (lat, lon) => lat > 43.9 && lat < 45.8 && lon > -121.3 && lon < -118.8;
  const [polar, , listings] = ['polar', 'goes', 'listings'].map((name) =>
    cut(`season-2026/${name}`, join(cwd, `${name}.csv`), isNear),
  );
  const features = SPANS.map(([name, a, b]) => ({
    type: 'Feature',
    properties: { name },
    geometry: a === b ? { type: 'Point', coordinates: a } : { type: 'LineString', coordinates: [a, b] },
  }));
  const areaOf = (km) => [
    `${km} km`,
    { places: { type: 'FeatureCollection', features }, 'within-km': km, 'new-fires': true },
  ];
  writeFileSync(
    join(cwd, 'emberline.yaml'),
    JSON.stringify({
      'public-url': 'https://fires.example.org',
      'watch-areas': Object.fromEntries(Object.keys(RELEASED).map(areaOf)),
    }),
  );
  const files = ['polar.csv', 'goes.csv', '--listings', 'listings.csv', '--messages', 'messages.txt'];
  expect((await emberline(['replay', ...files], { cwd })).status).toBe(0);
  const all = readFileSync(join(cwd, 'messages.txt'), 'utf8').split(/^To /m);

  for (const [km, released] of Object.entries(RELEASED)) {
    const messages = all.filter((one) => one.startsWith(`${km} km, `) && one.split(', at ')[1] >= FROM);
    const text = messages.join('');
    const pixels = polar.filter(({ acq_date }) => acq_date >= FROM);
    const places = new Set(
      SPANS.filter((span) => pixels.some((pixel) => kmTo(span, pixel) <= km)).map(([name]) => name),
    );
    const listed = listings.filter(
      (one) => one.type === 'WF' && one.discovery_utc >= FROM && SPANS.some((span) => kmTo(span, one) <= km),
    );
    // One that has joined another, or is a second record of it, is named without a link of its own.
    const isTold = (one) =>
      [`/${one.incident_key}`, ` ${spokenName(one) ?? one.incident_key}`].some((mark) => text.includes(mark));
    const wildfires = new Set(listed.map(({ incident_key }) => incident_key));
    const untold = [...wildfires].filter(
      (key) => !listings.some((one) => one.incident_key === key && isTold(one)),
    );
    console.log(
      `Within ${km} km: ${places.size} places, ${wildfires.size} listed wildfires, ${messages.length} messages.`,
    );
    expect.soft([...places].filter((name) => !text.includes(name))).toEqual([]);
    expect
      .soft(
        listed
          .filter(({ incident_key }) => untold.includes(incident_key))
          .map(({ name, seen_utc }) => name + seen_utc),
      )
      .toEqual([]);
    expect.soft(messages.length).toBeLessThanOrEqual(released);
    expect(Math.min(places.size, wildfires.size)).toBeGreaterThan(0);
  }
}, 900_000);
