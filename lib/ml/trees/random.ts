import { allRows } from '../../support/radix.js';

/** A number in [0, 1) that depends on its two arguments alone, so threads need not agree on an order. */
export function hashUnit(seed: number, index: number): number {
  let bits = Math.imul(seed ^ 0x5bd1e995, 0x85ebca6b) + Math.imul(index + 1, 0x9e3779b9);
  bits = Math.imul(bits ^ (bits >>> 16), 0x21f0aaad);
  bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
  return ((bits ^ (bits >>> 15)) >>> 0) / 2 ** 32;
}

/** The seed of one of several independent streams, such as a tree's. */
export const seedOf = (seed: number, stream: number): number => (hashUnit(seed, stream) * 2 ** 32) | 0;

export type Random = () => number;

export function randomOf(seed: number): Random {
  let index = 0;
  return () => hashUnit(seed, index++);
}

/** The numbers from 0 up to, but not including, `count`. */
export const range = allRows;

/** As `rows.filter`, which takes several times as long on a typed array. */
export function rowsWhere(rows: Int32Array, test: (row: number) => boolean): Int32Array {
  const kept = new Int32Array(rows.length);
  let count = 0;
  for (let index = 0; index < rows.length; index++) if (test(rows[index])) kept[count++] = rows[index];
  return count === rows.length ? kept : kept.slice(0, count);
}

/** Moves a random one of the items from `position` on to `position`, and returns it. */
export function drawInto(items: Int32Array, position: number, random: Random): number {
  const other = position + Math.floor(random() * (items.length - position));
  const item = items[other];
  items[other] = items[position];
  return (items[position] = item);
}

/** `size` distinct numbers below `count`, in random order. */
export function draw(count: number, size: number, seed: number): Int32Array {
  const items = range(count);
  const random = randomOf(seed);
  for (let position = 0; position < Math.min(size, count); position++) drawInto(items, position, random);
  return items.slice(0, size);
}
