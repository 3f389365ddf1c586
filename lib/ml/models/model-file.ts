import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError, messageOf } from '../../support/errors.js';
import { packagePath } from '../../support/package.js';
import { frameOf } from './frame.js';
import { inputsOf, predict, type Model } from './model.js';
import { faultOfPredictor } from './predictor.js';
import { featureNames } from './preparation.js';
import { fromXgboost, type XgboostFile } from './xgboost.js';

const FORMAT = 'emberline-model';
const FORMAT_VERSION = 1;

export const MODEL_FILE = 'model.json';

export const shippedModelPath = (name: string): string => packagePath('models', name, MODEL_FILE);

/** Gives a model the version that its content has. */
export function versioned(model: Omit<Model, 'version'>): Model {
  const digest = createHash('sha256').update(JSON.stringify({ ...model, version: undefined }));
  return { ...model, version: digest.digest('hex').slice(0, 12) };
}

export function modelText(model: Model): string {
  const { version, ...content } = versioned(model);
  return `${JSON.stringify({ format: FORMAT, formatVersion: FORMAT_VERSION, version, ...content })}\n`;
}

function modelOfJson(json: Record<string, unknown> | null, name: string): Model {
  if (json?.learner) return versioned(fromXgboost(json as unknown as XgboostFile, name));
  const { format, formatVersion, ...content } = json ?? {};
  if (format !== FORMAT) throw new Error("it is neither Emberline's nor XGBoost's");
  if (formatVersion !== FORMAT_VERSION) {
    throw new Error(
      `its format has version ${String(formatVersion)}, and this release reads ${FORMAT_VERSION}`,
    );
  }
  const model = content as unknown as Model;
  if (versioned(model).version !== model.version) throw new Error('it was changed after training');
  return model;
}

function check(model: Model): void {
  const featureCount = featureNames(model.preparation).length;
  const fault =
    faultOfPredictor(model.predictor, featureCount, model.classes?.length ?? 1) ??
    (model.secondStage && faultOfPredictor(model.secondStage.predictor, featureCount, 2));
  if (fault) throw new Error(fault);
  const trial = frameOf([Object.fromEntries(inputsOf(model).map((name) => [name, 1]))]);
  // An exposure may be missing for this made-up row, which is no fault of the model.
  const { values } = predict({ ...model, labelScale: undefined }, trial);
  if (!values.every(Number.isFinite)) throw new Error('it predicts no number');
}

/** Reads our format or XGBoost's, and refuses a model that could not predict. `path` is for errors. */
export function parseModel(text: string, path: string): Model {
  try {
    const name = basename(path) === MODEL_FILE ? basename(dirname(resolve(path))) : basename(path, '.json');
    const model = modelOfJson(JSON.parse(text) as Record<string, unknown> | null, name);
    check(model);
    return model;
  } catch (error) {
    const cause =
      error instanceof SyntaxError
        ? 'it is not JSON, or is cut short'
        : error instanceof TypeError
          ? `a part is missing (${error.message})`
          : messageOf(error).replace(/\.$/, '');
    throw new InputError(`${path} is no usable model: ${cause}.`, { cause: error });
  }
}

/** `source` is a model file, the folder that `train` wrote, or the name of a shipped model. */
export function loadModel(source: string): Model {
  const paths = [
    source,
    join(source, MODEL_FILE),
    ...(/^[\w-]+$/.test(source) ? [shippedModelPath(source)] : []),
  ];
  const path = paths.find((candidate) => statSync(candidate, { throwIfNoEntry: false })?.isFile());
  if (path === undefined) {
    throw new InputError(
      `${source} is no model file, no folder that holds ${MODEL_FILE}, and no shipped model.`,
    );
  }
  return parseModel(readFileSync(path, 'utf8'), path);
}
