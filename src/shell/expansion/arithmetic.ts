/** `$((...))`, in signed 64-bit integers. */
import { type ArithmeticBinary, type ArithmeticExpression, parse } from 'unbash';
import type { Shell } from '../shell.ts';
import { refuse, ShellError } from '../source.ts';
import { isName, readParameter } from './parameters.ts';

const truth = (holds: boolean): bigint => (holds ? 1n : 0n);

function divisor(value: bigint): bigint {
  if (value === 0n) throw new ShellError('arithmetic expression: division by zero');
  return value;
}

const BINARY: Readonly<Record<string, (left: bigint, right: bigint) => bigint>> = {
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  '/': (left, right) => left / divisor(right),
  '%': (left, right) => left % divisor(right),
  '<<': (left, right) => left << (right & 63n),
  '>>': (left, right) => left >> (right & 63n),
  '&': (left, right) => left & right,
  '|': (left, right) => left | right,
  '^': (left, right) => left ^ right,
  '<': (left, right) => truth(left < right),
  '<=': (left, right) => truth(left <= right),
  '>': (left, right) => truth(left > right),
  '>=': (left, right) => truth(left >= right),
  '==': (left, right) => truth(left === right),
  '!=': (left, right) => truth(left !== right),
};

const UNARY: Readonly<Record<string, (operand: bigint) => bigint>> = {
  '+': (operand) => operand,
  '-': (operand) => -operand,
  '~': (operand) => ~operand,
  '!': (operand) => truth(operand === 0n),
};

const LARGEST = 2n ** 63n - 1n;

function numberOf(text: string): bigint {
  const [, sign, digits] = /^\s*([-+]?)(0[xX][\da-fA-F]+|0[0-7]*|[1-9]\d*)\s*$/.exec(text) ?? [];
  if (digits === undefined) throw new ShellError(`Illegal number: ${text}`);
  const size = BigInt(digits.replace(/^0(?=\d)/, '0o'));
  if (sign === '-') return size > LARGEST ? -LARGEST - 1n : -size;
  return size > LARGEST ? LARGEST : size;
}

function evaluateBinary(shell: Shell, { operator, left, right }: ArithmeticBinary): bigint {
  const value = (node: ArithmeticExpression): bigint => evaluate(shell, node);
  if (operator === '&&') return truth(value(left) !== 0n && value(right) !== 0n);
  if (operator === '||') return truth(value(left) !== 0n || value(right) !== 0n);
  const plain = BINARY[operator];
  if (plain) return plain(value(left), value(right));
  const combine = BINARY[operator.slice(0, -1)];
  if (!operator.endsWith('=') || (!combine && operator !== '='))
    refuse(`${operator} is bash's arithmetic`, shell.place);
  if (left.type !== 'ArithmeticWord' || !isName(left.value))
    throw new ShellError('arithmetic expression: expecting EOF');
  const given = value(right);
  const result = BigInt.asIntN(64, combine ? combine(value(left), given) : given);
  shell.assign(left.value, String(result));
  return result;
}

function evaluate(shell: Shell, node: ArithmeticExpression): bigint {
  switch (node.type) {
    case 'ArithmeticWord': {
      if (!isName(node.value)) return numberOf(node.value);
      const text = readParameter(shell, node.value) ?? '';
      return text.trim() === '' ? 0n : numberOf(text);
    }
    case 'ArithmeticGroup':
      return evaluate(shell, node.expression);
    case 'ArithmeticTernary':
      return evaluate(shell, evaluate(shell, node.test) === 0n ? node.alternate : node.consequent);
    case 'ArithmeticBinary':
      return BigInt.asIntN(64, evaluateBinary(shell, node));
    case 'ArithmeticUnary': {
      const apply = UNARY[node.operator] ?? refuse(`${node.operator} is bash's arithmetic`, shell.place);
      return BigInt.asIntN(64, apply(evaluate(shell, node.operand)));
    }
    default:
      throw new ShellError('arithmetic expression: expecting primary');
  }
}

/** `text` has been expanded, so it is parsed only now: a variable may hold operators. */
export function evaluateArithmetic(shell: Shell, text: string): string {
  const { commands, errors } = parse(`((${text}))`);
  const command = commands.length === 1 && !errors?.length ? commands[0]?.command : undefined;
  const expression = command?.type === 'ArithmeticCommand' ? command.expression : undefined;
  if (!expression || text.slice(expression.end - 2).trim() !== '') {
    throw new ShellError(`arithmetic expression: expecting primary: "${text}"`);
  }
  return String(evaluate(shell, expression));
}
