import jsep from 'jsep';
import { InputError, messageOf } from '../../support/errors.js';
import { extend } from '../../support/extend.js';
import { columnOf, sameName, withColumn, type Cell, type Frame } from './frame.js';
import { FUNCTIONS, OPERATORS, type Argument, type Operation } from './functions.js';

/** Names, each with the expression that computes it from the input and from the names before it. */
export type Derived = Record<string, string>;

type Term = { column: string } | { constant: Cell } | { operation: Operation; terms: Term[] };

function call(table: Record<string, Operation>, name: string, nodes: jsep.Expression[]): Term {
  if (!Object.hasOwn(table, name)) throw new Error(`"${name}" is not known`);
  const [fewest, most] = table[name].arity;
  if (nodes.length < fewest || nodes.length > most) {
    throw new Error(
      `${name} takes ${fewest}${most > fewest ? ' or more' : ''} arguments, not ${nodes.length}`,
    );
  }
  return { operation: table[name], terms: nodes.map(termOf) };
}

function termOf(expression: jsep.Expression): Term {
  const node = expression as jsep.CoreExpression;
  switch (node.type) {
    case 'Identifier':
      return { column: node.name };
    case 'Literal':
      return { constant: node.value as Cell };
    case 'UnaryExpression':
      return call(OPERATORS, `unary ${node.operator}`, [node.argument]);
    case 'BinaryExpression':
      return call(OPERATORS, node.operator, [node.left, node.right]);
    case 'ConditionalExpression':
      return call(OPERATORS, '?:', [node.test, node.consequent, node.alternate]);
    case 'CallExpression': {
      const { name } = node.callee as jsep.Identifier;
      const quoted = node.arguments[0]?.value;
      if (name === 'column' && typeof quoted === 'string') return { column: quoted };
      return call(FUNCTIONS, name, node.arguments);
    }
    default:
      throw new Error('only columns, numbers, quoted text, operators and functions are allowed');
  }
}

/** The scorer evaluates its model's few expressions for every batch. */
const parsed = new Map<string, Term>();

function parse(expression: string): Term {
  try {
    if (!parsed.has(expression)) parsed.set(expression, termOf(jsep(expression)));
    return parsed.get(expression) as Term;
  } catch (error) {
    throw new InputError(`Cannot read the expression "${expression}": ${messageOf(error)}.`);
  }
}

function columnsOf(term: Term): string[] {
  return 'column' in term ? [term.column] : 'terms' in term ? term.terms.flatMap(columnsOf) : [];
}

export const columnsIn = (expression: string): string[] => columnsOf(parse(expression));

function valueOf(term: Term, frame: Frame, expression: string): Argument {
  if ('column' in term) return extend(frame.column(term.column), { name: term.column });
  const name = `"${expression}"`;
  if ('terms' in term) {
    return extend(term.operation.apply(term.terms.map((part) => valueOf(part, frame, expression))), { name });
  }
  const { numbers, texts } = columnOf(1, () => term.constant);
  return {
    name,
    numbers: new Float64Array(frame.rows).fill(numbers[0]),
    texts: texts && { ...texts, codes: new Int32Array(frame.rows) },
  };
}

/** Expressions are walked, never run as code, so a recipe or a model file can do nothing but compute. */
export const evaluate = (expression: string, frame: Frame): Argument =>
  valueOf(parse(expression), frame, expression);

export function withDerived(frame: Frame, derived: Derived): Frame {
  return Object.entries(derived).reduce(
    (before, [name, expression]) => withColumn(before, name, () => evaluate(expression, before)),
    frame,
  );
}

/** What it takes to compute `names`: the input's columns, and the derived ones. */
export function sourcesOf(
  names: readonly string[],
  derived: Derived,
): { inputs: string[]; derived: Derived } {
  let inputs = [...names];
  const used: [string, string][] = [];
  for (const [name, expression] of Object.entries(derived).reverse()) {
    const others = inputs.filter((input) => !sameName(input, name));
    if (others.length === inputs.length) continue;
    inputs = [...others, ...columnsIn(expression)];
    used.unshift([name, expression]);
  }
  return {
    inputs: [...new Map(inputs.map((name) => [name.toLowerCase(), name])).values()],
    derived: Object.fromEntries(used),
  };
}
