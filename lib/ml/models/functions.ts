import { MS_PER_DAY } from '../../support/time.js';
import { dayOfYear, daysOf } from './dates.js';
import { cellAt, columnOf, groupsOf, numbersOf, type Column } from './frame.js';

/** An evaluated argument, and what to call it in an error. */
export interface Argument extends Column {
  name: string;
}

export interface Operation {
  /** The fewest and the most arguments. */
  arity: [number, number];
  apply(args: Argument[]): Column;
}

const numbers = (argument: Argument): Float64Array => numbersOf(argument, argument.name);

const unary = (of: (value: number) => number): Operation => ({
  arity: [1, 1],
  apply: ([a]) => ({ numbers: numbers(a).map((value) => (value === value ? of(value) : NaN)) }),
});

const binary = (of: (a: number, b: number) => number | boolean): Operation => ({
  arity: [2, 2],
  apply(args) {
    const [a, b] = args.map(numbers);
    return {
      numbers: a.map((value, row) => (value === value && b[row] === b[row] ? +of(value, b[row]) : NaN)),
    };
  },
});

const ofDate = (of: (day: number, date: Date) => number): Operation => ({
  arity: [1, 1],
  apply: ([a]) => ({ numbers: daysOf(a, a.name).map((day) => of(day, new Date(day * MS_PER_DAY))) }),
});

const ofCells = (
  arity: [number, number],
  of: (cells: (number | string)[]) => number | string,
): Operation => ({
  arity,
  apply: (args) => columnOf(args[0].numbers.length, (row) => of(args.map((column) => cellAt(column, row)))),
});

/** Sums up the first argument over all rows that agree in the others. */
const ofGroup = (of: (soFar: number, value: number, count: number) => number): Operation => ({
  arity: [2, Infinity],
  apply([a, ...by]) {
    const values = numbers(a);
    const { ids, keys } = groupsOf(by);
    const results = new Float64Array(keys.length).fill(NaN);
    const counts = new Int32Array(keys.length);
    values.forEach((value, row) => {
      const id = ids[row];
      if (value === value) results[id] = ++counts[id] === 1 ? value : of(results[id], value, counts[id]);
    });
    return { numbers: values.map((_, row) => results[ids[row]]) };
  },
});

const isMissing = (cell: number | string): boolean => cell !== cell;

/** A missing operand gives a missing result. True is 1, and false is 0. */
export const OPERATORS: Record<string, Operation> = {
  '+': binary((a, b) => a + b),
  '-': binary((a, b) => a - b),
  '*': binary((a, b) => a * b),
  '/': binary((a, b) => (b === 0 ? NaN : a / b)),
  '%': binary((a, b) => a % b),
  '<': binary((a, b) => a < b),
  '<=': binary((a, b) => a <= b),
  '>': binary((a, b) => a > b),
  '>=': binary((a, b) => a >= b),
  '&&': binary((a, b) => a !== 0 && b !== 0),
  '||': binary((a, b) => a !== 0 || b !== 0),
  '==': ofCells([2, 2], (cells) => (cells.some(isMissing) ? NaN : +(cells[0] === cells[1]))),
  '!=': ofCells([2, 2], (cells) => (cells.some(isMissing) ? NaN : +(cells[0] !== cells[1]))),
  'unary -': unary((value) => -value),
  'unary !': unary((value) => +(value === 0)),
  '?:': ofCells([3, 3], ([test, yes, no]) => (isMissing(test) ? NaN : test === 0 ? no : yes)),
};

export const FUNCTIONS: Record<string, Operation> = {
  abs: unary(Math.abs),
  floor: unary(Math.floor),
  round: unary(Math.round),
  sqrt: unary(Math.sqrt),
  exp: unary(Math.exp),
  log: unary(Math.log),
  log1p: unary(Math.log1p),
  sin: unary(Math.sin),
  cos: unary(Math.cos),
  pow: binary(Math.pow),
  min: binary(Math.min),
  max: binary(Math.max),
  isMissing: ofCells([1, 1], ([cell]) => +isMissing(cell)),
  coalesce: ofCells([2, Infinity], (cells) => cells.find((cell) => !isMissing(cell)) ?? NaN),
  oneOf: ofCells([2, Infinity], ([cell, ...choices]) => (isMissing(cell) ? NaN : +choices.includes(cell))),
  days: ofDate((day) => day),
  year: ofDate((_, date) => date.getUTCFullYear()),
  month: ofDate((_, date) => date.getUTCMonth() + 1),
  weekday: ofDate((_, date) => date.getUTCDay()),
  dayOfYear: ofDate(dayOfYear),
  groupMin: ofGroup((lowest, value) => Math.min(lowest, value)),
  groupMax: ofGroup((highest, value) => Math.max(highest, value)),
  groupMean: ofGroup((mean, value, count) => mean + (value - mean) / count),
};
