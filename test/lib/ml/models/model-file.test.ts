import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { WatchedModel, frameOf, loadModel, outputColumn, predict } from '../../../../lib/ml/models/index.js';
import { modelText, parseModel } from '../../../../lib/ml/models/model-file.js';
import { scratch } from '../../../support/cli.js';
import { constantModel } from './constant-model.js';

const fixture = (name) => fileURLToPath(new URL(`fixtures/xgboost-${name}.json`, import.meta.url));
const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

describe("XGBoost's files", () => {
  const { rows, predictions } = readJson(fixture('expected'));

  test.each(Object.keys(predictions))(
    'a %s model predicts what XGBoost does, with missing values and ties',
    (name) => {
      const outputs = predict(loadModel(fixture(name)), frameOf(rows));
      const values = name === 'binary' ? outputColumn(outputs, 1) : outputs.values;
      expect(values).toHaveLength(predictions[name].length);
      values.forEach((value, at) => expect(value).toBeCloseTo(predictions[name][at], 5));
    },
  );

  test.each([
    ['objective rank:ndcg is not supported', (learner) => (learner.objective.name = 'rank:ndcg')],
    ['booster dart is not supported', (learner) => (learner.gradient_booster.name = 'dart')],
    [
      'categorical splits are not supported',
      (learner) => (learner.gradient_booster.model.trees[0].split_type[0] = 1),
    ],
    ['no valid child', (learner) => (learner.gradient_booster.model.trees[0].left_children[0] = 0)],
    [
      'splits on an unknown feature',
      (learner) => (learner.gradient_booster.model.trees[0].split_indices[0] = 9),
    ],
  ])('one is refused with "%s"', (message, spoil) => {
    const json = readJson(fixture('binary'));
    spoil(json.learner);
    expect(() => parseModel(JSON.stringify(json), 'x.json')).toThrow(message);
  });
});

const good = modelText(constantModel(5, 'x'));
const looping = {
  feature: [0],
  threshold: [1],
  missingLeft: [0],
  left: [0],
  right: [-1],
  leaves: [1, 2],
  output: 0,
};

test.each([
  ['is cut short', good.slice(0, -20)],
  ['is cut short', ''],
  ["neither Emberline's nor XGBoost's", 'null'],
  ['its format has version 2', good.replace('"formatVersion":1', '"formatVersion":2')],
  ['changed after training', good.replace('[5]', '[6]')],
  [
    'no valid child',
    modelText({ ...constantModel(5, 'x'), predictor: { link: 'identity', base: [0], trees: [looping] } }),
  ],
  ['a part is missing', modelText({ ...constantModel(5, 'x'), preparation: undefined })],
])('a broken model file is refused with "%s"', (message, text) => {
  expect(() => parseModel(text, 'm.json')).toThrow(message);
});

describe('a watched model', () => {
  function watch(name = 'made-up', columns = ['x']) {
    const folder = scratch();
    const path = join(folder, name, 'model.json');
    mkdirSync(join(folder, name));
    const warnings = [];
    let now = 0;
    const log = { info: () => undefined, warn: (message) => warnings.push(message) };
    const watched = new WatchedModel(name, {
      folder,
      columns,
      classCount: 0,
      log,
      clock: () => (now += 1000),
    });
    return { watched, warnings, path };
  }

  test('follows its file, keeps the old one while the file is broken or unfit, and warns once for each', () => {
    const { watched, warnings, path } = watch();
    const after = (text) => {
      writeFileSync(path, text);
      watched.current();
      return watched.current().predictor.base[0];
    };
    expect(watched.current()).toBeUndefined();
    expect(after(good)).toBe(5);
    expect(after('{')).toBe(5);
    expect(after(modelText(constantModel(6, 'rainfall')))).toBe(5);
    expect(after(readFileSync(fixture('classes')))).toBe(5);
    expect(watched.refusal).toBeDefined();
    expect(warnings).toEqual([
      expect.stringMatching(/cut short.*stays at/),
      expect.stringContaining('it needs rainfall'),
      expect.stringContaining('cannot serve'),
    ]);
    expect(after(modelText(constantModel(70, 'x')))).toBe(70);
    expect(watched.refusal).toBeUndefined();
  });

  test('is the shipped one when its file is broken from the start, or is removed', () => {
    const shipped = loadModel('county-intensity');
    const { watched, path } = watch('county-intensity', [
      'x',
      ...shipped.preparation.encodings.map(({ column }) => column),
    ]);
    writeFileSync(path, '{');
    expect(watched.current().version).toBe(shipped.version);
    writeFileSync(path, good);
    expect(watched.current().version).not.toBe(shipped.version);
    rmSync(path);
    expect(watched.current().version).toBe(shipped.version);
  });
});
