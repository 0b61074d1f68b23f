/** The utilities that work out a file's name. */
import type { Call, Result } from '../types.ts';
import { lastName, parentName, pathOf, textOfLines } from './operands.ts';
import { decline, MANY, utility } from './signature.ts';

export const basename = utility({ optionsFirst: true, operands: [1, 2] }, ({ operands: [name = '', suffix = ''] }) => {
  const last = lastName(name);
  const strips = last !== suffix && last.endsWith(suffix);
  return { status: 0, stdout: `${strips ? last.slice(0, last.length - suffix.length) : last}\n` };
});

export const dirname = utility({ operands: [1, MANY] }, ({ operands }) => ({
  status: 0,
  stdout: textOfLines(operands.map(parentName)),
}));

function printRealPath(call: Call, name: string): Result {
  return { status: 0, stdout: `${call.files.realPath(pathOf(call, name)) ?? decline()}\n` };
}

export const realpath = utility({ operands: [1, 1] }, ({ operands: [name = ''] }, call) => printRealPath(call, name));

export const readlink = utility({ flags: 'f', operands: [1, 1] }, (line, call) => {
  const [name = ''] = line.operands;
  if (line.has('f')) return printRealPath(call, name);
  const target = call.files.linkStatus(pathOf(call, name))?.target;
  return target === undefined ? { status: 1 } : { status: 0, stdout: `${call.files.disk.toScript(target)}\n` };
});
