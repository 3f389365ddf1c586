import Type, { type Static, type TObject, type TProperties } from 'typebox';
import { MAX_BINS } from '../../lib/ml/trees/bins.js';

const object = <Fields extends TProperties>(fields: Fields): TObject<Fields> =>
  Type.Object(fields, { additionalProperties: false });
const { Optional: optional } = Type;

const text = Type.String({ minLength: 1 });
const texts = Type.Array(text, { minItems: 1 });
const cell = Type.Union([Type.String(), Type.Number(), Type.Boolean()]);
const count = Type.Integer({ minimum: 1 });
const amount = Type.Number({ minimum: 0 });
const positive = Type.Number({ exclusiveMinimum: 0 });
const share = Type.Number({ exclusiveMinimum: 0, maximum: 1 });
const part = Type.Number({ exclusiveMinimum: 0, exclusiveMaximum: 1 });

export const Learner = object({
  kind: Type.Enum(['tree', 'forest', 'boosting', 'linear', 'logistic', 'ml-random-forest']),
  trees: optional(count),
  maxDepth: optional(count),
  maxLeaves: optional(Type.Integer({ minimum: 2 })),
  minLeafRows: optional(count),
  minLeafHessian: optional(amount),
  learningRate: optional(share),
  l2: optional(amount),
  rowFraction: optional(share),
  featureFraction: optional(share),
  bins: optional(Type.Integer({ minimum: 2, maximum: MAX_BINS })),
  loss: optional(Type.Enum(['squared', 'poisson', 'tweedie'])),
});
export type Learner = Static<typeof Learner>;

const Feature = Type.Union([
  text,
  object({
    columns: texts,
    except: optional(texts),
    textAs: optional(Type.Record(Type.String(), Type.Union([Type.Number(), Type.Null()]))),
  }),
  object({ oneHot: text, most: optional(count), minRows: optional(count) }),
  object({ frequency: texts, name: optional(text) }),
]);
export type Feature = Static<typeof Feature>;

export const TUNING_METRICS = ['log_loss', 'accuracy', 'weighted_f1', 'macro_f1', 'rmse', 'mae'] as const;

export const RecipeFile = object({
  version: optional(Type.Literal(1)),
  name: Type.String({ pattern: '^[\\w.-]+$' }),
  /** Paths within the data folder, from which `npm run train` trains the model that ships. */
  shipped: optional(texts),
  card: optional(
    object({
      about: optional(text),
      data: optional(text),
      credit: optional(text),
      limits: optional(texts),
      sections: optional(Type.Record(Type.String(), text)),
    }),
  ),
  input: optional(
    object({
      table: optional(text),
      builder: optional(Type.String({ pattern: '^[\\w-]+$' })),
      options: optional(Type.Record(Type.String(), Type.Unknown())),
      aliases: optional(Type.Record(Type.String(), texts)),
      missing: optional(Type.Array(Type.Union([Type.String(), Type.Number()]))),
    }),
  ),
  sample: optional(object({ rows: optional(positive), files: optional(positive) })),
  derive: optional(Type.Record(Type.String(), text)),
  where: optional(text),
  label: object({
    column: text,
    classes: optional(
      Type.Union([Type.Literal('found'), Type.Array(cell), Type.Record(Type.String(), Type.Array(cell))]),
    ),
    otherwise: optional(text),
    scale: optional(Type.Enum(['standard', 'min-max', 'log'])),
    exposure: optional(text),
    least: optional(Type.Number()),
  }),
  features: Type.Array(Feature, { minItems: 1 }),
  forbid: optional(texts),
  impute: optional(Type.Union([Type.Enum(['mean', 'median']), Type.Number()])),
  scale: optional(Type.Enum(['standard', 'min-max'])),
  pca: optional(positive),
  weight: optional(text),
  classWeights: optional(Type.Union([Type.Literal('balanced'), Type.Record(Type.String(), positive)])),
  monotone: optional(Type.Record(Type.String(), Type.Enum([1, -1]))),
  split: optional(
    object({
      time: optional(text),
      group: optional(texts),
      stratify: optional(Type.Boolean()),
      test: optional(part),
      testFrom: optional(Type.Union([text, Type.Number()])),
      gapDays: optional(amount),
      validation: optional(part),
      folds: optional(Type.Integer({ minimum: 2 })),
    }),
  ),
  learner: Learner,
  tune: optional(
    object({
      grid: Type.Record(Type.String(), Type.Array(cell, { minItems: 1 })),
      metric: optional(Type.Enum(TUNING_METRICS)),
    }),
  ),
  calibrate: optional(Type.Boolean()),
  secondStage: optional(object({ recall: Type.Record(Type.String(), share), learner: Learner })),
  rivals: optional(Type.Record(Type.String(), text)),
  refit: optional(Type.Boolean()),
  seed: optional(Type.Integer({ minimum: 0, maximum: 2 ** 31 - 1 })),
});

/** docs/models.md explains every key. */
export type Recipe = Static<typeof RecipeFile>;
