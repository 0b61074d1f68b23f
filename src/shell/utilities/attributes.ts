/** `chmod` and `touch`. */
import { forEachOperand, isMissing, must, NO_SUCH_FILE, parentName, pathOf, quoted } from './operands.ts';
import { decline, MANY, utility } from './signature.ts';

/** With the special bit that goes with each class, which `=` clears. */
const CLASS_BITS: Readonly<Record<string, number>> = { u: 0o4700, g: 0o2070, o: 0o1007, a: 0o7777 };
const PERMISSION_BITS: Readonly<Record<string, number>> = { r: 0o444, w: 0o222, x: 0o111 };
const SET_ID_BITS = 0o6000;

function bitsOf(letters: string, table: Readonly<Record<string, number>>): number {
  return [...letters].reduce((bits, letter) => bits | (table[letter] ?? 0), 0);
}

function changedMode(mode: number, change: string, umask: number): number {
  if (/^[0-7]{1,4}$/.test(change)) return Number.parseInt(change, 8);
  let result = mode;
  for (const clause of change.split(',')) {
    const [, who = '', operator, what = ''] = /^([ugoa]*)([-+=])([rwx]*)$/.exec(clause) ?? decline();
    const reach = bitsOf(who || 'a', CLASS_BITS);
    const bits = bitsOf(what, PERMISSION_BITS) & (who ? reach : ~umask);
    if (operator === '=') result &= ~reach;
    result = operator === '-' ? result & ~bits : result | bits;
  }
  return result;
}

export const chmod = utility({ operands: [2, MANY] }, ({ operands: [change = '', ...names] }, call) => {
  const { files } = call;
  // A wrong mode is reported before a missing file.
  changedMode(0, change, 0);
  return forEachOperand(call, names, (name) => {
    if (isMissing(call, name)) return `cannot access ${quoted(name)}: ${NO_SUCH_FILE}`;
    const path = pathOf(call, name);
    const { kind, mode } = files.status(path) ?? decline();
    const changed = changedMode(mode, change, files.umask) | (kind === 'directory' ? mode & SET_ID_BITS : 0);
    return must(changed === mode || files.setMode(path, changed));
  });
});

export const touch = utility({ flags: 'c', operands: [1, MANY] }, (line, call) =>
  forEachOperand(call, line.operands, (name) => {
    if (name === '-') decline();
    const path = pathOf(call, name);
    if (line.has('c') && !call.files.status(path)) return must(isMissing(call, name));
    if (isMissing(call, parentName(name))) return `cannot touch ${quoted(name)}: ${NO_SUCH_FILE}`;
    return must(call.files.touch(path));
  }),
);
