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

/** Drawn, estimated, predicted or worded, so a better method or model changes them. */
const MADE = 'geometry|notice|estimate_acres|size_class|next_day|predicted\\w*';
/** Taken from the wildfire, which corrects how the releases joined fires and incidents. */
const JOINED = 'size_(acres|source|at)|incidents|part_of';
const OF_FIRE = 'name|containment';
const OF_INCIDENT = 'fire_id|last_detected_at';

/** What may change in the answer of a route. The fields must stay. */
export function remade(url) {
  const joined = /^\/v1\/(fires|incidents)/.exec(url)?.[1];
  const fields = joined ? [MADE, JOINED, joined === 'fires' ? OF_FIRE : OF_INCIDENT] : [MADE];
  return { mayChange: (path) => new RegExp(`/(${fields.join('|')})(/|$)`).test(path) };
}

/** A list of features that is ordered by size can change its order with the sizes. */
export const byId = (answer) =>
  answer.features
    ? { ...answer, features: answer.features.toSorted((a, b) => a.id.localeCompare(b.id)) }
    : answer;
