/** A likely answer, for the look-ahead. A wrong guess only wastes or delays some probes. */
import { exists, readStart } from '../../host/files.ts';
import { valuesOf } from '../arguments.ts';
import { ignoringSystemErrors } from '../cache/folder.ts';
import type { Answer, Check, Compiler } from '../types.ts';
import { type Job, shownCommand } from './plan.ts';

const LARGEST_DRIVER_BYTES = 4 << 20;
const GCC_ONLY_WARNING = /^-W(?:no-)?(?:old-style-declaration|implicit-fallthrough=|shadow=|logical-op$)/;

/** A program that starts by failing under a condition. */
const MACRO_TEST = /^\s*#\s*if(n?def)?\s+(.*)\n\s*#\s*error/;

const warningsByDriver = new Map<string, Set<string>>();

/** GCC's driver holds the names of all its options. */
function warningsOf({ path }: Compiler): Set<string> {
  let names = warningsByDriver.get(path);
  if (!names) {
    const text = ignoringSystemErrors(() => readStart(path, LARGEST_DRIVER_BYTES))?.toString('latin1');
    names = new Set(text?.match(/-W[\w+-]+/g));
    warningsByDriver.set(path, names);
  }
  return names;
}

function knowsWarnings(compiler: Compiler, args: readonly string[]): boolean {
  if (compiler.id === 'clang') return !args.includes('-Werror') || !args.some((arg) => GCC_ONLY_WARNING.test(arg));
  const known = warningsOf(compiler);
  const asked = args.flatMap((arg) => /^(-W(?!no-)[\w+-]+)(?:=|$)/.exec(arg)?.[1] ?? []);
  return !known.has('-Wall') || asked.every((name) => known.has(name));
}

/** Whether the headers exist that the program includes before its first condition. */
function headersExist(check: Check, job: Job, args: readonly string[]): boolean {
  const directories = [...valuesOf(args, '-I', '-isystem', '-iquote'), ...job.compiler.includeDirs];
  const [unconditional = ''] = job.source.split(/^\s*#\s*if/m);
  const headers = [...unconditional.matchAll(/^\s*#\s*include\s*<(.+?)>/gm)].map((match) => match[1]);
  if (check.kind === 'header') headers.push(check.header);
  return headers.every((header) => directories.some((directory) => exists(`${directory}/${header}`)));
}

function librariesExist({ compiler, mode }: Job, args: readonly string[]): boolean {
  if (mode !== 'link' || !('__ELF__' in compiler.macros)) return true;
  const directories = [...valuesOf(args, '-L'), ...compiler.libraryDirs];
  const endings = args.some((arg) => /^-static(?:-pie)?$/.test(arg)) ? ['a'] : ['so', 'a'];
  return valuesOf(args, '-l').every((name) =>
    directories.some((directory) => endings.some((ending) => exists(`${directory}/lib${name}.${ending}`))),
  );
}

/** Knows `defined` and `==`. Any other condition is taken not to hold. */
function holds(condition: string, macros: Compiler['macros']): boolean {
  const [, not, name] = /^(!?)\s*defined[\s(]+(\w+)\)?$/.exec(condition) ?? [];
  if (name !== undefined) return name in macros !== (not === '!');
  const expand = (word: string): string => macros[macros[word] ?? word] ?? macros[word] ?? word;
  const [, left, right = ''] = /^(\w+)\s*==\s*(\w+)$/.exec(condition) ?? [];
  return left !== undefined && expand(left) === expand(right);
}

function passesMacroTest({ source, compiler: { macros } }: Job): boolean {
  const [, kind, condition] = MACRO_TEST.exec(source) ?? [];
  if (condition === undefined) return true;
  if (kind) return condition.trim() in macros === (kind === 'ndef');
  return !condition.split('&&').every((part) => holds(part.trim(), macros));
}

export function guessAnswer(check: Check, job: Job): Answer {
  const { macros, target } = job.compiler;
  const args = [...job.before, ...job.after];
  const answer = { ok: headersExist(check, job, args), command: shownCommand(job), output: '', guessed: true };
  switch (check.kind) {
    case 'define':
      return { ...answer, ok: true, text: macros[check.name] };
    case 'underscore-prefix':
      return { ...answer, ok: macros.__USER_LABEL_PREFIX__ === '_' };
    case 'sizeof':
    case 'alignment':
    case 'compute-int':
      return { ...answer, number: target.pointerBytes };
    case 'runs':
      return { ...answer, run: { status: 0, stdout: '', stderr: '' } };
    case 'verbatim': {
      const ok = answer.ok && passesMacroTest(job) && knowsWarnings(job.compiler, args) && librariesExist(job, args);
      if (!args.includes('-dM')) return { ...answer, ok };
      const definitions = Object.entries(macros).map(([name, value]) => `#define ${name} ${value}\n`);
      return { ...answer, ok, text: definitions.join('') };
    }
    default:
      return answer;
  }
}
