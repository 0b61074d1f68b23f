/** The utilities that make and remove names. */
import type { Call } from '../types.ts';
import {
  forEachOperand,
  isDirectory,
  isMissing,
  lastName,
  must,
  NO_SUCH_FILE,
  parentName,
  pathOf,
  quoted,
} from './operands.ts';
import { decline, MANY, type Signature, utility } from './signature.ts';

function makeWithParents(call: Call, name: string): undefined {
  if (isDirectory(call, name)) return;
  const parent = parentName(name);
  if (parent === name) decline();
  makeWithParents(call, parent);
  // A name that ends in a dot is there as soon as its parent is.
  must(isDirectory(call, name) || call.files.makeDirectory(pathOf(call, name)));
}

export const mkdir = utility({ flags: 'p', long: { parents: 'p' }, operands: [1, MANY] }, (line, call) =>
  forEachOperand(call, line.operands, (name) => {
    if (line.has('p')) return makeWithParents(call, name);
    if (!isMissing(call, name)) return `cannot create directory ${quoted(name)}: File exists`;
    if (isMissing(call, parentName(name))) return `cannot create directory ${quoted(name)}: ${NO_SUCH_FILE}`;
    return must(call.files.makeDirectory(pathOf(call, name)));
  }),
);

/** The path of what is to go. The real programs have special rules for dots, the root and a slash after a link. */
function removablePath(call: Call, name: string): string {
  if (['.', '..', '/'].includes(lastName(name))) decline();
  const path = pathOf(call, name.replace(/\/+$/, ''));
  return name.endsWith('/') && call.files.linkStatus(path)?.kind !== 'directory' ? decline() : path;
}

export const rmdir = utility({ operands: [1, MANY] }, ({ operands }, call) =>
  forEachOperand(call, operands, (name) => {
    if (isMissing(call, name)) return `failed to remove ${quoted(name)}: ${NO_SUCH_FILE}`;
    const path = removablePath(call, name);
    if (call.files.linkStatus(path)?.kind !== 'directory') decline();
    const isEmpty = (call.files.list(path) ?? decline()).length === 0;
    return isEmpty ? must(call.files.remove(path)) : `failed to remove ${quoted(name)}: Directory not empty`;
  }),
);

const RM: Signature = { flags: 'frR', long: { force: 'f', recursive: 'r' } };

export const rm = utility(RM, (line, call) => {
  const { files } = call;
  if (line.operands.length === 0 && !line.has('f')) decline();
  return forEachOperand(call, line.operands, (name) => {
    if (name === '' || isMissing(call, name)) {
      return line.has('f') ? undefined : `cannot remove ${quoted(name)}: ${NO_SUCH_FILE}`;
    }
    const path = removablePath(call, name);
    const kind = files.linkStatus(path)?.kind;
    if (kind === 'directory' && !line.has('rR')) return `cannot remove ${quoted(name)}: Is a directory`;
    must(kind === 'directory' ? files.permits(path, 'write') : kind === 'file' || kind === 'link');
    return must(files.remove(path));
  });
});
