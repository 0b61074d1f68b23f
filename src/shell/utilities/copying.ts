/** `cp`, `mv` and `ln -s`, of files and links. None of them reads deferred content. */
import { pathFrom } from '../paths.ts';
import type { Call, Result } from '../types.ts';
import { forEachOperand, isDirectory, isMissing, lastName, must, NO_SUCH_FILE, pathOf, quoted } from './operands.ts';
import { decline, MANY, utility } from './signature.ts';

/** A larger file is better handled by the real program than held in memory. */
const MOST_BYTES = 1 << 20;

/** Acts on each source and its new name, which is the last operand or lies in that directory. */
function forEachPair(
  call: Call,
  operands: readonly string[],
  intoDirectory: boolean,
  act: (source: string, target: string) => string | undefined,
): Result {
  const sources = operands.slice(0, -1);
  const last = operands.at(-1) ?? '';
  if (!intoDirectory && (sources.length > 1 || last.endsWith('/'))) decline();
  if (new Set(sources.map(lastName)).size < sources.length) decline();
  return forEachOperand(call, sources, (source) =>
    act(source, intoDirectory ? pathFrom(last, lastName(source)) : last),
  );
}

/** What `cp` and `mv` have in common. The action is given paths. */
function transfer(call: Call, operands: readonly string[], act: (from: string, to: string) => boolean): Result {
  const { files } = call;
  return forEachPair(call, operands, isDirectory(call, operands.at(-1) ?? ''), (source, target) => {
    if (isMissing(call, source)) return `cannot stat ${quoted(source)}: ${NO_SUCH_FILE}`;
    const from = pathOf(call, source);
    const to = pathOf(call, target);
    if (files.status(from)?.identity === files.status(to)?.identity) decline();
    if (!files.staged(from) && (files.size(from) ?? 0) > MOST_BYTES) decline();
    return must(act(from, to));
  });
}

export const cp = utility({ flags: 'f', operands: [2, MANY] }, ({ operands }, call) =>
  transfer(call, operands, (from, to) => {
    const { files } = call;
    const status = files.status(from);
    const toDanglingLink = files.linkStatus(to) !== undefined && files.status(to) === undefined;
    if (status?.kind !== 'file' || !files.permits(from, 'read') || toDanglingLink) return false;
    return files.write(to, files.staged(from)?.content ?? files.read(from) ?? decline(), status.mode & 0o777);
  }),
);

export const mv = utility({ flags: 'f', operands: [2, MANY] }, ({ operands }, call) =>
  transfer(call, operands, (from, to) => call.files.rename(from, to)),
);

export const ln = utility({ flags: 'sfn', long: { symbolic: 's', force: 'f' }, operands: [1, MANY] }, (line, call) => {
  const { files } = call;
  if (!line.has('s')) decline();
  const operands = line.operands.length === 1 ? [...line.operands, '.'] : line.operands;
  const last = pathOf(call, operands.at(-1) ?? '');
  const intoDirectory = (line.has('n') ? files.linkStatus(last) : files.status(last))?.kind === 'directory';
  return forEachPair(call, operands, intoDirectory, (source, name) => {
    const path = pathOf(call, name);
    const existing = files.linkStatus(path);
    const sourceStatus = files.status(pathOf(call, source));
    if (existing && !line.has('f')) return `failed to create symbolic link ${quoted(name)}: File exists`;
    if (existing) {
      const isOwnTarget = [sourceStatus, files.linkStatus(pathOf(call, source))].some(
        (status) => status?.identity === existing.identity,
      );
      must(!isOwnTarget && ['file', 'link'].includes(existing.kind) && files.remove(path));
    }
    return must(files.link(path, source));
  });
});
