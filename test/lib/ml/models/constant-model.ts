/** A model that reads one column, and always predicts `value`. */
export const constantModel = (value, column) => ({
  name: 'constant',
  label: 'y',
  input: {},
  derived: {},
  preparation: { encodings: [{ kind: 'number', column }] },
  predictor: { link: 'identity', base: [value] },
});
