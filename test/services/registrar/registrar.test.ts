import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { fromRecords } from '../../../lib/domain/detections/record.js';
import { arrivalSteps } from '../../../lib/runtime/embedded/replay.js';
import { MemoryStore } from '../../../lib/runtime/store/memory.js';
import { Transaction } from '../../../lib/runtime/store/transaction.js';
import {
  findIncidents,
  incidentsCurrent,
  readListings,
  registrar,
} from '../../../services/registrar/index.js';
import { listing, wfigsFeature } from '../../support/incidents.js';
import { firmsCsv, row } from '../../support/rows.js';

async function registered(listings) {
  const state = new Transaction(new MemoryStore());
  const { sightings } = await registrar().process(listings, { state });
  const all = [];
  for await (const chunk of incidentsCurrent(state, 0, Infinity)) all.push(...chunk);
  return { state, all, told: sightings.map(({ incident }) => incident) };
}

describe('the registrar', () => {
  test('passes on each change under the spoken name, and no repeat', async () => {
    const { told } = await registered([
      listing({ name: 'IA 2' }),
      listing({ seen: '2026-07-06T12:00Z' }),
      listing({ seen: '2026-07-06T13:00Z' }),
      listing({ seen: '2026-07-06T14:00Z', acres: 900, latitude: 33.8 }),
    ]);
    expect(told.map(({ name, acres, sized_at }) => [name, acres, new Date(sized_at).getUTCHours()])).toEqual([
      [null, 400, 11],
      ['Owl Gulch Fire', 400, 11],
      ['Owl Gulch Fire', 900, 14],
    ]);
  });

  test('keeps a size that a later listing leaves out', async () => {
    const { all } = await registered([
      listing(),
      listing({ seen: '2026-07-07T00:00Z', acres: null, containment: 5 }),
    ]);
    expect(all).toMatchObject([{ acres: 400, containment: 5 }]);
  });

  test('ends with the newest listing, in any order of arrival', async () => {
    const listings = [1, 2, 3, 4].map((day) =>
      listing({ seen: `2026-07-1${day}T00:00Z`, acres: 900 - day, latitude: 33 + day }),
    );
    await fc.assert(
      fc.asyncProperty(
        fc.shuffledSubarray([...listings, ...listings], { minLength: 8 }),
        async (shuffled) => {
          expect((await registered(shuffled)).all).toMatchObject([listings[3]]);
        },
      ),
      { numRuns: 30 },
    );
  });

  test('folds a second record into the first, whose size a stub does not replace', async () => {
    const { state, all, told } = await registered([
      listing(),
      listing({ id: 'stub', name: 'RO/OWL GULCH', acres: 0.01, seen: '2026-07-06T12:00Z' }),
      listing({ id: 'stub', name: 'RO/OWL GULCH', acres: 700, seen: '2026-07-06T13:00Z' }),
    ]);
    expect(told.map(({ id, acres }) => [id, acres])).toEqual([
      ['owl', 400],
      ['owl', 700],
    ]);
    expect(all).toHaveLength(1);
    expect(await findIncidents(state, ['stub'])).toMatchObject([{ id: 'owl' }]);
  });

  test('says which id is absorbed when a new name shows two incidents to be one', async () => {
    const { all, told } = await registered([
      listing({ id: 'first', acres: 3 }),
      listing({ name: 'IA 2' }),
      listing({ seen: '2026-07-06T12:00Z' }),
    ]);
    expect(told.at(-1)).toMatchObject({ id: 'owl', absorbed: ['first'] });
    expect(all).toMatchObject([{ id: 'owl', acres: 400 }]);
  });

  test('takes both spellings of an IRWIN id for one, and any other text for an id too', async () => {
    const { all } = await registered([
      listing({ id: '{AB12-CD34}' }),
      listing({ id: 'ab12-cd34', name: 'Heron' }),
      listing({ id: '../ü', name: 'Anvil' }),
    ]);
    expect(all.map(({ id }) => id)).toEqual(['ab12-cd34', expect.stringMatching(/^[0-9a-f]{16}$/)]);
  });
});

function fileOf(name, content) {
  const folder = mkdtempSync(join(tmpdir(), 'emberline-listings-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

const logOf = (...rows) =>
  fileOf(
    'log.csv',
    [
      'seen_utc,irwin_id,name,type,lat,lon,state,discovery_utc,acres,containment,incident_key',
      ...rows,
      '',
    ].join('\n'),
  );
const logRow = (hour, acres, lat = 33.7) =>
  `2026-07-06T${hour}:00:00Z,,0412 OWL GULCH,WF,${lat},-116.7,US-CA,2026-07-06T09:00:00Z,${acres},,k1`;

describe('a file of listings', () => {
  const read = async (path) => {
    const warnings = [];
    return { listings: await readListings(path, { warn: (text) => warnings.push(text) }), warnings };
  };

  test('is put in order of seen_utc, and its bad rows are named', async () => {
    const { listings, warnings } = await read(
      logOf(logRow(12, 900), logRow(11, ''), logRow(13, 'many'), logRow(14, 5, 133)),
    );
    expect(listings).toMatchObject([listing({ id: 'k1', acres: null }), { acres: 900 }, { acres: null }]);
    expect(warnings).toEqual([
      expect.stringMatching(/^Listings left out: 1.*line 5: latitude 133 is out of range/),
      expect.stringMatching(/^Values left out of listings: 1.*line 4: acres cannot be "many"/),
    ]);
  });

  test('may be a saved reply, whose records keep their id through a rename even without IRWIN ids', async () => {
    const replyOf = (fields) =>
      fileOf(
        'reply.geojson',
        JSON.stringify({
          type: 'FeatureCollection',
          features: [wfigsFeature({ IrwinID: undefined, ...fields })],
        }),
      );
    const [before] = (await read(replyOf({}))).listings;
    const [after] = (await read(replyOf({ IncidentName: 'Heron', IncidentSize: 900 }))).listings;
    expect(before).toMatchObject(listing({ id: after.id }));
  });

  test('is refused if it is something else, or has no good row', async () => {
    await expect(read(fileOf('rows.csv', firmsCsv([row()])))).rejects.toThrow(
      /is no list of incidents: it has no column for name/,
    );
    await expect(read(logOf(logRow(11, 5, 133)))).rejects.toThrow(/No listing can be read.*line 2/);
  });

  test('is replayed among the rows, each listing at its own time', () => {
    const rows = ['10:00', '10:04'].map((time) => row({ first_seen: Date.parse(`2026-07-06T${time}Z`) }));
    const listings = ['09:58', '10:02', '10:02', '10:06'].map((time) =>
      listing({ seen: `2026-07-06T${time}Z` }),
    );
    const steps = [...arrivalSteps([fromRecords(rows)], listings)];
    expect(
      steps.map(({ now, inputs }) => [new Date(now).getUTCMinutes(), inputs?.incidents.length ?? 'rows']),
    ).toEqual([
      [58, 1],
      [0, 'rows'],
      [2, 2],
      [4, 'rows'],
      [6, 1],
    ]);
  });
});
