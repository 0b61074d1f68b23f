/** Finds where a fork's script gives a variable that a built-in check provides a value of its own. */
import { FALLBACK_LIBRARIES } from '../../../build-defs/checks/frame.ts';
import type { Diagnostic } from '../../host/diagnostics.ts';
import { type Catalogue, variablesOf } from './catalogue.ts';
import { DECLARE_REMEDY } from './detect.ts';
import { literal, type Outline } from './outline.ts';
import { assignmentsIn, type Block, flatten, variablesReadBy } from './shell/syntax.ts';

interface Write {
  readonly name: string;
  readonly value: string;
  /** The shell variables in the value. */
  readonly sources: ReadonlySet<string>;
  readonly line: number;
}

/** Flags, without those that name a directory of the build or of a submodule. */
const FLAG = /(?<=^|[\s"'])-(?![IL][^/])[^\s"']+/g;

/** The lines of config-host.mak that these statements write, leaving out what they hold. */
function writesOf(outline: Outline, block: Block): Write[] {
  return block.flatMap((part) => {
    if (part.kind !== 'command' || !/^"?\$\{?config_host_mak/.test(part.into ?? '')) return [];
    const [, name = '', value = ''] = /^(\w+)=(.*)/s.exec(literal(part.words.slice(1).join(' '))) ?? [];
    return outline.writes(name) ? { name, value, sources: variablesReadBy([part]), line: part.line } : [];
  });
}

const isConstant = (value: string): boolean => !/[$`]/.test(value);

/** What the script writes outside any branch, in so many words, whatever a check would answer. */
export const forcedVariables = (outline: Outline): Write[] =>
  writesOf(outline, outline.body).filter(({ value }) => isConstant(value));

export function warningsOfReworded(outline: Outline, catalogue: Catalogue): Diagnostic[] {
  const known = JSON.stringify([...catalogue.all, ...FALLBACK_LIBRARIES]);
  const providedBy = (declared: boolean): Set<string> =>
    new Set(catalogue.expected.filter(({ name }) => catalogue.isDeclared(name) === declared).flatMap(variablesOf));
  const [builtIn, declared] = [providedBy(false), providedBy(true)];
  const statements = flatten(outline.body);
  const forced = new Set(forcedVariables(outline).map(({ line }) => line));
  const writes = writesOf(outline, statements).filter(({ name }) => builtIn.has(name) && !declared.has(name));
  const warnings: Diagnostic[] = [];
  const warn = (deed: string, line: number): void => {
    const message = `this tree's configure may ${deed}, which tsconfigure does not know and leaves out`;
    warnings.push({ message, place: { file: outline.file, line }, remedy: DECLARE_REMEDY });
  };
  const unknown = (text: string): string =>
    (text.replace(/\$\(.*\)|`.*`/s, '').match(FLAG) ?? []).filter((flag) => !known.includes(flag)).join(' ');

  for (const { name, value, line } of writes) {
    const isUsual = /^(?:[ym]|-.*|)$/.test(value) || known.includes(`${name}=`);
    if (isConstant(value) && !isUsual && !forced.has(line)) warn(`set ${name}=${value}`, line);
  }
  for (const { name, value, line } of assignmentsIn(outline.body)) {
    const flags = /_(?:cflags|ldflags|libs)$/.test(name) ? unknown(value) : '';
    const write = flags ? writes.find(({ sources }) => sources.has(name)) : undefined;
    if (write) warn(`add ${flags} to ${write.name}`, line);
  }
  for (const part of statements) {
    if (part.kind !== 'command' || part.words[0] !== 'add_to' || outline.body.includes(part)) continue;
    const flags = unknown(part.words.join(' '));
    if (flags) warn(`add ${flags} to ${part.words[1]}`, part.line);
  }
  return warnings;
}
