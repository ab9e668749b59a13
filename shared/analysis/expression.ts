import jsep from 'jsep';
import { messageOf, UserError } from '../errors';
import { plural } from '../text/plural';
import { suggest } from '../text/nearest';
import { AGGREGATES, BINARY, bitOf, COMPARISONS, FILTERS, FUNCTIONS, UNARY, type Filter } from './operations';
import { isFresh, type Values } from './values';

type Node = jsep.CoreExpression;

/** An expression as closures. No text of it ever becomes code. */
export type Formula = (values: Values, now: number) => number;

/** Gives an expression the slots that hold its inputs. */
export interface Scope {
  series(name: string): { slot: number; isFamily: boolean };
  filter(filter: Filter, parameter: number, compileInput: (scope: Scope) => Formula): number;
}

const latestOf =
  (slot: number): Formula =>
  ({ held }, now) =>
    isFresh(held[slot]!, now) ? held[slot]!.value : NaN;

/** Of `voltage`, `Pack.Voltage`, `Acceleration[0]` or `"BMS/Pack/Voltage"`. */
function nameOf(node: Node): string | undefined {
  if (node.type === 'Identifier') return node.name;
  if (node.type === 'Literal') return typeof node.value === 'string' ? node.value : undefined;
  if (node.type !== 'MemberExpression') return undefined;
  const [folder, part] = [nameOf(node.object as Node), node.property as Node];
  if (folder === undefined) return undefined;
  if (node.computed) return part.type === 'Literal' ? `${folder}[${part.raw}]` : undefined;
  return part.type === 'Identifier' ? `${folder}/${part.name}` : undefined;
}

function compileAggregate(reduce: (values: number[]) => number, operands: Node[], scope: Scope): Formula {
  const gatherers = operands.map((operand): ((values: Values, now: number, into: number[]) => void) => {
    const name = nameOf(operand);
    const series = name === undefined ? undefined : scope.series(name);
    if (series?.isFamily) {
      return ({ members }, now, into) => {
        for (const member of members[series.slot]!.values())
          if (!member.isState && isFresh(member, now)) into.push(member.value);
      };
    }
    const formula = compile(operand, scope);
    return (values, now, into) => void into.push(formula(values, now));
  });
  return (values, now) => {
    const gathered: number[] = [];
    for (const gather of gatherers) gather(values, now, gathered);
    return reduce(gathered);
  };
}

function compileFilter(name: string, filter: Filter, [input, second, third]: Node[], scope: Scope): Formula {
  const parameter = second?.type === 'Literal' && typeof second.value === 'number' ? second.value : 0;
  if (!input || third || (filter.parameter ? parameter <= 0 : second))
    throw new UserError(`${name} takes a value${filter.parameter ? `, and ${filter.parameter} above 0` : ''}.`);
  return latestOf(scope.filter(filter, parameter, (inner) => compile(input, inner)));
}

function apply(operation: (...operands: number[]) => number, operands: jsep.Expression[], scope: Scope): Formula {
  const [a, b] = operands.map((operand) => compile(operand as Node, scope));
  return b ? (values, now) => operation(a!(values, now), b(values, now)) : (values, now) => operation(a!(values, now));
}

function compileCall({ callee, arguments: given }: jsep.CallExpression, scope: Scope): Formula {
  const [name, operands] = [nameOf(callee as Node)?.toLowerCase() ?? '', given as Node[]];
  const [reduce, filter, operation] = [AGGREGATES.get(name), FILTERS.get(name), FUNCTIONS.get(name)];
  if (reduce) return compileAggregate(reduce, operands, scope);
  if (filter) return compileFilter(name, filter, operands, scope);
  const known = [...AGGREGATES.keys(), ...FILTERS.keys(), ...FUNCTIONS.keys()];
  if (!operation)
    throw new UserError(`There is no function "${name}"; ${suggest(name, known, `there are ${known.join(', ')}`)}`);
  if (operands.length !== operation.length) throw new UserError(`${name} takes ${plural(operation.length, 'value')}.`);
  return operation === bitOf ? compileBit(operands[0]!, operands[1]!, scope) : apply(operation, operands, scope);
}

/** A signal that is named directly gives all of its 64 bits. */
function compileBit(word: Node, bit: Node, scope: Scope): Formula {
  const valueOf = compile(word, scope);
  const bitNumberOf = compile(bit, scope);
  const name = nameOf(word);
  const slot = name === undefined ? undefined : scope.series(name).slot;
  return (values, now) => {
    const value = valueOf(values, now);
    const exact = slot === undefined || Number.isNaN(value) ? undefined : values.held[slot]!.exact;
    return bitOf(exact ?? value, bitNumberOf(values, now));
  };
}

function compileOperator(node: jsep.BinaryExpression | jsep.UnaryExpression, scope: Scope): Formula {
  const isBinary = node.type === 'BinaryExpression';
  const operation = (isBinary ? BINARY : UNARY).get(node.operator);
  if (!operation) {
    const instead = ['^', '**'].includes(node.operator) ? 'For a power, write pow(x, 2)' : 'For a bit, write bit(x, 3)';
    throw new UserError(`There is no operator ${node.operator}. ${instead}.`);
  }
  if (isBinary && COMPARISONS.has(node.operator) && COMPARISONS.has(node.left.operator as string))
    throw new UserError('Comparisons cannot be chained. Write a < b && b < c.');
  return apply(operation, isBinary ? [node.left, node.right] : [node.argument], scope);
}

function compile(node: Node, scope: Scope): Formula {
  const name = nameOf(node);
  if (name !== undefined) {
    const { slot, isFamily } = scope.series(name);
    if (isFamily) throw new UserError(`"${name}" is a family. Put it in ${[...AGGREGATES.keys()].join(', ')}.`);
    return latestOf(slot);
  }
  if (node.type === 'Literal' && typeof node.value === 'number') return () => node.value as number;
  if (node.type === 'CallExpression') return compileCall(node, scope);
  if (node.type === 'BinaryExpression' || node.type === 'UnaryExpression') return compileOperator(node, scope);
  if (node.type === 'ConditionalExpression') {
    const [test, yes, no] = [node.test, node.consequent, node.alternate].map((part) => compile(part as Node, scope));
    return (values, now) => {
      const condition = test!(values, now);
      return Number.isNaN(condition) ? NaN : (condition === 0 ? no! : yes!)(values, now);
    };
  }
  throw new UserError('This is not one expression. Write decimals with a point, and a path with blanks in "quotes".');
}

function parse(text: string): Node {
  try {
    return jsep(text) as Node;
  } catch (error) {
    throw new UserError(`${messageOf(error).replace(/\d+$/, (index) => String(Number(index) + 1))}.`);
  }
}

/** `quoted` is the `typed` text with quotes around its paths. */
export function compileExpression(typed: string, scope: Scope, quoted: string): Formula {
  if (typed.trim() === '') throw new UserError('Type an expression, such as voltage * current / 1000.');
  let tree: Node;
  try {
    tree = parse(quoted);
  } catch (error) {
    // This error gives the place in the text as it was typed.
    parse(typed);
    throw error;
  }
  return compile(tree, scope);
}
