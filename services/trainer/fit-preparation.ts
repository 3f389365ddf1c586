import { InputError } from '../../lib/support/errors.js';
import { groupsOf, type Frame } from '../../lib/ml/models/frame.js';
import { encode, project, scale, type Encoding, type Preparation } from '../../lib/ml/models/preparation.js';
import { compareText } from '../../lib/support/sorted.js';
import type { Matrix } from '../../lib/ml/trees/examples.js';
import { columnsOfFeature, type PlainFeature } from './features.js';
import { candidatesOf, takesMissing } from './learners.js';
import { medianOf, momentsOf, scalingOf } from './moments.js';
import type { Recipe } from './recipe-schema.js';

const MOST_CATEGORIES = 100;

function fitEncoding(feature: PlainFeature, frame: Frame): Encoding {
  if ('number' in feature) return { kind: 'number', column: feature.number, textAs: feature.textAs };
  const columns = columnsOfFeature(feature);
  const { ids, keys } = groupsOf(columns.map((name) => frame.column(name)));
  const counts = keys.map(() => 0);
  for (const id of ids) counts[id]++;
  if ('frequency' in feature) {
    return {
      kind: 'frequency',
      name: feature.name ?? `${columns.join('_')}_frequency`,
      columns,
      keys,
      counts,
    };
  }
  const values = keys
    .map((key, id) => ({ key, count: counts[id] }))
    .filter(({ key, count }) => key !== '' && count >= (feature.minRows ?? 1))
    .sort((a, b) => b.count - a.count || compareText(a.key, b.key))
    .slice(0, feature.most ?? MOST_CATEGORIES);
  return { kind: 'oneHot', column: feature.oneHot, values: values.map(({ key }) => key) };
}

/** `kept` is a number of components or, below 1, the share of the variance that they must explain. */
async function fitPca({ rows, columns }: Matrix, kept: number): Promise<NonNullable<Preparation['pca']>> {
  if (kept > columns.length)
    throw new InputError(`pca asks for ${kept} components of only ${columns.length} features.`);
  const { EigenvalueDecomposition } = await import('ml-matrix');
  const means = columns.map((values) => momentsOf(values).mean);
  const covariance = columns.map(() => columns.map(() => 0));
  for (let a = 0; a < columns.length; a++) {
    for (let b = 0; b <= a; b++) {
      let sum = 0;
      for (let row = 0; row < rows; row++) sum += (columns[a][row] - means[a]) * (columns[b][row] - means[b]);
      covariance[a][b] = covariance[b][a] = sum / rows;
    }
  }
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(covariance, {
    assumeSymmetric: true,
  });
  const components = realEigenvalues
    .map((variance, index) => ({ variance, axis: eigenvectorMatrix.getColumn(index) }))
    .sort((a, b) => b.variance - a.variance);
  let unexplained = kept * realEigenvalues.reduce((sum, variance) => sum + variance, 0);
  const count = kept >= 1 ? kept : components.findIndex(({ variance }) => (unexplained -= variance) <= 0) + 1;
  return { means, axes: components.slice(0, count || undefined).map(({ axis }) => axis) };
}

/** Learns the preparation from training rows, and returns their features with it. */
export async function fitPreparation(
  recipe: Recipe,
  features: readonly PlainFeature[],
  frame: Frame,
): Promise<{ preparation: Preparation; matrix: Matrix }> {
  const encodings = features.map((feature) => fitEncoding(feature, frame));
  const encoded = encodings.flatMap((encoding) =>
    encode(encoding, frame).map((values) => ({ values, encoding })),
  );
  if (encoded.length === 0) throw new InputError('The training rows give no feature.');
  const learners = [...candidatesOf(recipe), ...(recipe.secondStage ? [recipe.secondStage.learner] : [])];
  const impute = recipe.impute ?? (recipe.pca || !learners.every(takesMissing) ? 'mean' : null);

  const preparation: Preparation = { encodings };
  if (impute !== null || recipe.scale) {
    preparation.scalings = encoded.map(({ values, encoding }) => {
      const fill =
        impute === 'mean' ? momentsOf(values).mean : impute === 'median' ? medianOf(values) : impute;
      // Standardising a rare category's indicator would lift it past the penalty that should restrain it.
      const scaling = { fill, ...scalingOf(values, encoding.kind === 'oneHot' ? undefined : recipe.scale) };
      scale(values, scaling);
      return scaling;
    });
  }
  const matrix = { rows: frame.rows, columns: encoded.map(({ values }) => values) };
  if (!recipe.pca) return { preparation, matrix };
  preparation.pca = await fitPca(matrix, recipe.pca);
  return { preparation, matrix: project(matrix, preparation.pca) };
}
