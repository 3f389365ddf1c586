import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sqlite from 'node-sqlite3-wasm';
import { expect, test } from 'vitest';
import { toCsv } from '../../../lib/formats/write/csv.js';
import { silentLog } from '../../../lib/support/log.js';
import { connectDuckDb } from '../../../lib/formats/read/duckdb.js';
import { randomOf } from '../../../lib/ml/trees/random.js';
import { examplesForTraining } from '../../../services/trainer/examples.js';
import { loadRecipe, runRecipe } from '../../../services/trainer/index.js';
import { emberline, scratch } from '../../support/cli.js';

function write(folder, name, content) {
  const text =
    typeof content === 'string' ? content : toCsv(Object.keys(content[0]), content.map(Object.values));
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

const run = (recipe, path, changes = {}) =>
  runRecipe(loadRecipe(recipe, changes), { paths: [path], out: scratch(), threads: 1, log: silentLog });

/** Made-up fires, whose class follows from their place and cause. */
function madeUpFires(count) {
  const random = randomOf(1);
  return Array.from({ length: count }, () => {
    const [LATITUDE, day, isLightning] = [
      25 + Math.round(400 * random()) / 10,
      Math.floor(700 * random()),
      random() < 0.4,
    ];
    const FIRE_SIZE_CLASS = !isLightning ? 'A' : LATITUDE > 55 ? 'G' : 'B';
    const DISCOVERY_DATE = new Date(Date.UTC(2014, 0, 1 + day)).toISOString().slice(0, 10);
    return {
      LATITUDE,
      LONGITUDE: -120,
      DISCOVERY_DATE,
      STAT_CAUSE_DESCR: isLightning ? 'Lightning' : 'Arson',
      FIRE_SIZE: 1,
      FIRE_SIZE_CLASS,
    };
  });
}

test('train writes a model, its card and its metrics, and predict applies it to unlabelled rows', async () => {
  const cwd = scratch();
  write(cwd, 'fires.csv', madeUpFires(600));
  const trained = await emberline(
    ['train', 'fire-size', '--input', 'fires.csv', '--out', 'made/model', '--json'],
    { cwd },
  );
  expect(trained.stderr).not.toMatch(/\[=+\]/);
  const metrics = JSON.parse(readFileSync(join(cwd, 'made/model/metrics.json'), 'utf8'));
  expect(JSON.parse(trained.stdout)).toEqual(metrics);
  expect(metrics).toMatchObject({
    rows: { train: 480, test: 120 },
    baseline: { macro_f1: expect.any(Number) },
  });
  expect(metrics.weighted_f1).toBeGreaterThan(0.95);
  expect(metrics.baseline.accuracy).toBeLessThan(0.7);
  const card = readFileSync(join(cwd, 'made/model/card.md'), 'utf8');
  for (const part of [
    'fires.csv',
    'Credit:',
    '## Limits',
    'Time taken',
    '## Classes',
    '## Confusion matrix',
    '## Feature importance',
    '## Calibration',
    metrics.version,
  ]) {
    expect(card).toContain(part);
  }

  write(
    cwd,
    'new.csv',
    'id;latitude;longitude;discovery_date;NWCG_GENERAL_CAUSE\n007;62,5;-120;7/1/2026;Lightning\n=1+1;;-120;;Arson\n',
  );
  const { stdout } = await emberline(['predict', 'made/model', '--input', 'new.csv', '--keep', 'id'], {
    cwd,
  });
  const [header, ...rows] = stdout
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  expect(header.join()).toMatch(
    /^row,id,prediction,probability_A,.*probability_G,second_stage_score,flag_G$/,
  );
  expect(rows.map((cells) => cells.slice(0, 3))).toEqual([
    ['1', '007', 'G'],
    ['2', "'=1+1", 'A'],
  ]);
});

test('CSV, Parquet and the Fires table of an SQLite file, with its Julian dates, give the same model', async () => {
  const folder = scratch();
  const fires = madeUpFires(300);
  const csv = write(folder, 'fires.csv', fires);
  const duckdb = await connectDuckDb();
  await duckdb.run(`COPY (FROM '${csv}') TO '${join(folder, 'fires.parquet')}'`);
  duckdb.closeSync();
  const database = new sqlite.Database(join(folder, 'fod.sqlite'));
  database.exec(`CREATE TABLE Units (id); CREATE TABLE Fires (${Object.keys(fires[0]).join()}); BEGIN`);
  for (const fire of fires)
    database.run('INSERT INTO Fires VALUES (?, ?, julianday(?), ?, ?, ?)', Object.values(fire));
  database.exec('COMMIT');
  database.close();

  const versions = [];
  for (const file of ['fires.csv', 'fires.parquet', 'fod.sqlite']) {
    versions.push(
      (await run('fire-size', join(folder, file), { learner: { trees: 3 }, secondStage: null })).version,
    );
  }
  expect(versions).toEqual([versions[0], versions[0], versions[0]]);
});

test.each(['FIRE_SIZE', 'CONT_DOY', 'fire_size', 'Fire Size', 'FIRE_SIZE_CLASS'])(
  'fire-size refuses the feature %s',
  async (column) => {
    await expect(run('fire-size', 'unread.csv', { features: ['LATITUDE', column] })).rejects.toThrow(
      'would leak the answer',
    );
  },
);

test('bird-presence counts X as present in the label, and X and ? as 0 in features', async () => {
  const [folder, random] = [scratch(), randomOf(1)];
  const checklists = Array.from({ length: 300 }, (_, index) => {
    const isMarsh = random() < 0.5;
    const other = isMarsh ? 3 : ['?', 'X', 0][index % 3];
    return {
      SAMPLING_EVENT_ID: index,
      COUNTRY: 'US',
      EFFORT_HRS: index % 9 ? random() : '?',
      Ardea_alba: other,
      Agelaius_phoeniceus: isMarsh ? ['X', 12][index % 2] : 0,
    };
  });
  const path = write(folder, 'checklists.csv', checklists);
  const metrics = await run('bird-presence', path);
  expect(metrics).toMatchObject({ accuracy: 1, rows: { train: 210, test: 90 } });
  expect(metrics.classes.present.rows).toBeGreaterThan(30);

  const { status } = await emberline([
    'train',
    'bird-presence',
    path,
    '--out',
    folder,
    '--label',
    'Ardea_alba',
  ]);
  const model = JSON.parse(readFileSync(join(folder, 'model.json'), 'utf8'));
  expect([status, model.label]).toEqual([0, 'Ardea_alba']);
  expect(model.preparation.encodings.map(({ column }) => column)).toEqual([
    'EFFORT_HRS',
    'Agelaius_phoeniceus',
  ]);
});

test('land-cover maps LAS classes, measures height from the ground nearby, and can split by file', async () => {
  const [folder, random] = [scratch(), randomOf(1)];
  const heights = { 2: 0, 4: 3, 5: 9, 6: 20, 65: 60 };
  for (let tile = 0; tile < 5; tile++) {
    const points = Array.from({ length: 400 }, (_, index) => {
      const classification = [2, 2, 2, 4, 5, 6, 65][index % 7];
      const colours = {
        intensity: 1,
        return_number: 1,
        number_of_returns: 1,
        red: 1,
        green: 1,
        blue: 1,
        nir: 1,
      };
      return {
        x: 100 * tile + 3 * random(),
        y: 3 * random(),
        z: 500 * tile + heights[classification],
        ...colours,
        classification,
      };
    });
    write(folder, `tile-${tile}.csv`, points);
  }
  const { accuracy, classes, rows } = await run('land-cover', folder, { split: { group: ['source_file'] } });
  expect([accuracy, rows.test % 400]).toEqual([1, 0]);
  expect(Object.keys(classes).filter((name) => classes[name].rows)).toEqual([
    'ground',
    'vegetation',
    'building',
    'artefact',
  ]);

  const { examples, files } = await examplesForTraining(
    loadRecipe('land-cover', { sample: { files: 2 } }),
    [folder],
    silentLog,
  );
  expect([examples.rows, files.length]).toEqual([800, 2]);
});

test('a recipe file extends another, and marks what it calls missing', async () => {
  const folder = scratch();
  mkdirSync(join(folder, 'recipes'));
  write(
    folder,
    'recipes/base.yaml',
    'label: {column: y}\nfeatures: [x]\nlearner: {kind: forest, trees: 3}\n',
  );
  const recipe = write(
    folder,
    'recipes/mine.yaml',
    'extends: base.yaml\nlearner: {kind: linear, l2: 0}\ninput: {missing: [-999]}\n',
  );
  const rows = Array.from({ length: 50 }, (_, x) => ({ x, y: x < 10 ? -999 : 2 * x }));
  const metrics = await run(recipe, write(folder, 'rows.csv', rows));
  expect(metrics).toMatchObject({ model: 'mine', rows: { train: 32, test: 8 } });
  expect(metrics.rmse).toBeLessThan(1e-6);
  expect(() => loadRecipe(write(folder, 'loop.yaml', 'extends: loop.yaml'))).toThrow('extends it in turn');
});

test.each([
  [['train', 'fire-sise', '--input', 'rows.csv', '--out', 'out'], 2, 'nor a shipped recipe (bird-presence,'],
  [['train', 'fire-size', '--out', 'out'], 2, 'train needs --input'],
  [['train', 'fire-size', '--input', 'rows.csv', '--out', 'out'], 1, 'rows.csv has no column'],
  [['predict', 'fire-size-live', '--input', 'rows.csv', '--out', './rows.csv'], 2, 'would be overwritten'],
  [['predict', 'rows.csv', '--input', 'rows.csv', '--out', 'out'], 1, 'rows.csv is no usable model'],
  [
    ['predict', 'fire-size-live', '--input', 'rows.csv', '--out', 'out'],
    1,
    'LATITUDE must hold numbers, but holds "north"',
  ],
])('%j ends with status %i, says why, and writes nothing', async (args, status, message) => {
  const cwd = scratch();
  write(cwd, 'rows.csv', 'LATITUDE,LONGITUDE,DISCOVERY_DATE\n40,-120,2026-07-01\nnorth,-120,2026-07-01\n');
  expect(await emberline(args, { cwd })).toMatchObject({
    status,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
  expect(existsSync(join(cwd, 'out'))).toBe(false);
});
