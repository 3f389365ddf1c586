/**
 * `{ ...base, ...more }`, for where it runs often. On Node 20, an object that opens with a spread and then gains a
 * field gets a hidden class of its own. That takes ten times as long, and slows all code that reads it.
 */
export const extend = <Base extends object, More extends object>(
  base: Base,
  more: More,
): Omit<Base, keyof More> & More => Object.assign({}, base, more);
