/** Where `now` lacks or changes something of `then`. New fields are allowed; new or missing items of a list are not. */
export function losses(then, now, { mayChange = () => false } = {}, path = '') {
  const isLeaf = typeof then !== 'object' || then === null;
  if (now === undefined) return [`${path} is gone`];
  if (isLeaf)
    return then === now || mayChange(path) ? [] : [`${path} was ${then}, and is ${JSON.stringify(now)}`];
  if (typeof now !== 'object' || now === null) return [`${path} is now ${now}`];
  if (Array.isArray(then)) {
    if (mayChange(path)) return [];
    if (then.length !== now.length) return [`${path} had ${then.length} items, and has ${now.length}`];
  }
  return Object.keys(then).flatMap((key) => losses(then[key], now[key], { mayChange }, `${path}/${key}`));
}

/** Drawn, predicted or worded when they are asked for, so a better method or model changes them. Their fields must stay. */
export const REMADE = {
  mayChange: (path) => /\/(geometry|notice|size_class|next_day|predicted\w*)(\/|$)/.test(path),
};
