/** Each check as one program and one command line: its lone form, which defines its answer. */
import { fail } from '../../host/diagnostics.ts';
import { readBytes } from '../../host/files.ts';
import { basename } from '../../host/paths.ts';
import {
  allowUndefinedInLibraries,
  checkArguments,
  fatalLinkerWarnings,
  isAppleLinker,
  type Mode,
  withPositiveForms,
} from '../arguments.ts';
import { attributePrograms } from '../attributes.ts';
import type { Check, Compiler, Language, Source } from '../types.ts';
import { constantProgram, type Measurement, numberParts, printsNumber } from './numbers.ts';
import * as programs from './programs.ts';

/** One compiler run. */
export interface Job {
  readonly compiler: Compiler;
  readonly title: string;
  readonly mode: Mode;
  readonly source: string;
  /** Where `source` is, if it is a file of the user's. */
  readonly file?: string | undefined;
  /** These two are as in a `verbatim` check. */
  readonly name?: string | undefined;
  readonly files?: Readonly<Record<string, string>> | undefined;
  /** There is no source, and the flags name the objects to link. */
  readonly onlyLinks?: boolean;
  /** Flags before and after the source file. */
  readonly before: readonly string[];
  readonly after: readonly string[];
  /** Relative paths in flags start from the build directory. */
  readonly inBuildDir?: boolean;
}

export const SOURCE_EXTENSION: Readonly<Record<Language, string>> = { c: 'c', cpp: 'cpp', objc: 'm', objcpp: 'mm' };

export function commandLine(driver: readonly string[], job: Job, source: string, output: string): string[] {
  const step = { preprocess: ['-E', '-P'], compile: ['-c', '-o', output], link: ['-o', output] }[job.mode];
  return [...driver, ...job.before, ...step, ...(job.onlyLinks ? [] : [source]), ...job.after];
}

/** The command that a person can run to repeat the check. */
export function shownCommand(job: Job): string[] {
  const source = job.file ?? job.name ?? `probe.${SOURCE_EXTENSION[job.compiler.language]}`;
  return commandLine(job.compiler.command, job, source, job.mode === 'link' ? 'probe.exe' : 'probe.o');
}

function readSource(source: Source): Pick<Job, 'source' | 'file'> {
  if (typeof source === 'string') return { source: source.endsWith('\n') ? source : `${source}\n` };
  return { source: readBytes(source.file)?.toString() ?? fail(`there is no file ${source.file}`), file: source.file };
}

/** For a declaration check: what is included, and the statement that must compile after it. */
export function declarationParts(check: Check): { prelude: string; body: string } | undefined {
  const prelude = (...more: string[]): string =>
    programs.lines('prefix' in check ? (check.prefix?.trim() ?? '') : '', ...more);
  switch (check.kind) {
    case 'usable-header':
      return { prelude: prelude(programs.include(check.header)), body: '' };
    case 'header-symbol':
      return { prelude: prelude(programs.include(check.header)), body: programs.usesSymbol(check.symbol) };
    case 'members':
      return { prelude: prelude(), body: programs.usesMembers(check.type, check.members) };
    case 'type':
      return { prelude: prelude(), body: programs.usesType(check.type) };
    default:
      return undefined;
  }
}

function declarationProgram(check: Check): string {
  const { prelude = '', body = '' } = declarationParts(check) ?? {};
  if (check.kind === 'usable-header') return prelude;
  return (
    prelude +
    programs.lines(
      check.kind === 'header-symbol' ? `int main(void) {\n${body}  return 0;\n}` : programs.inFunction(body),
    )
  );
}

/** A program's last header is the best hint at what it tests. */
function programTitle(source: Source, step: string): string {
  if (typeof source !== 'string') return `${basename(source.file)} (${step})`;
  const header = [...source.matchAll(/#\s*include\s*[<"]([^>"\n]+)/g)].at(-1)?.[1];
  return `a program${header ? ` with ${header}` : ''} (${step})`;
}

function jobOf(check: Check): Job {
  const { compiler } = check;
  if (check.kind === 'verbatim') {
    const { source, name, files } = check;
    const mode = check.mode === 'run' ? 'link' : check.mode;
    const after = mode === 'link' ? (check.linkArgs ?? []) : [];
    return {
      compiler,
      title: source === undefined ? 'objects (link)' : programTitle(source, check.mode),
      mode,
      ...(source === undefined ? { source: '', onlyLinks: true } : readSource(source)),
      name,
      files,
      before: check.args,
      after,
      inBuildDir: true,
    };
  }
  const job = (title: string, mode: Mode, source: Source, own: readonly string[] = []): Job => ({
    compiler,
    title,
    mode,
    ...readSource(source),
    before: [],
    after: checkArguments(compiler, mode, check.flags, own),
  });
  const prefix = 'prefix' in check ? (check.prefix ?? '') : '';
  const number = (title: string, measurement: Measurement): Job => {
    const parts = numberParts(measurement);
    return measurement.native ? job(title, 'link', printsNumber(parts)) : job(title, 'compile', constantProgram(parts));
  };
  switch (check.kind) {
    case 'flag':
      return job(
        `compiler flag ${check.tested.join(' ')}`,
        'compile',
        programs.QUIET_PROGRAM,
        withPositiveForms(check.tested),
      );
    case 'link-flag':
      return job(`linker flag ${check.tested.join(' ')}`, 'link', programs.EMPTY_MAIN, [
        ...fatalLinkerWarnings(compiler),
        ...check.tested,
      ]);
    case 'function': {
      // Apple's headers also declare functions that the deployment target lacks.
      const own = compiler.id === 'clang' && isAppleLinker(compiler) ? ['-Wl,-no_weak_imports'] : [];
      return job(`function ${check.name}`, 'link', programs.functionProgram(prefix, check.name), own);
    }
    case 'header':
      return job(`header ${check.header}`, 'preprocess', programs.lines(prefix) + programs.headerExists(check.header));
    case 'usable-header':
      return job(`usable header ${check.header}`, 'compile', declarationProgram(check));
    case 'header-symbol':
      return job(`${check.symbol} in ${check.header}`, 'compile', declarationProgram(check));
    case 'members':
      return job(`${check.members.join(', ')} in ${check.type}`, 'compile', declarationProgram(check));
    case 'type':
      return job(`type ${check.type}`, 'compile', declarationProgram(check));
    case 'define':
      return job(`macro ${check.name}`, 'preprocess', programs.lines(prefix) + programs.expands(check.name));
    case 'underscore-prefix':
      return job('the prefix of symbols', 'preprocess', programs.expands('__USER_LABEL_PREFIX__'));
    case 'sizeof':
      return number(`the size of ${check.type}`, check);
    case 'alignment':
      return number(`the alignment of ${check.type}`, check);
    case 'compute-int':
      return number(`the value of ${check.expression}`, check);
    case 'function-attribute': {
      const source = Object.hasOwn(attributePrograms, check.name) ? attributePrograms[check.name] : undefined;
      return job(`attribute ${check.name}`, 'compile', source ?? fail(`unknown function attribute "${check.name}"`), [
        '-Werror=attributes',
      ]);
    }
    case 'sanity':
      return job('a working compiler', check.compileOnly ? 'compile' : 'link', programs.EMPTY_MAIN);
    case 'library':
      return job(`library ${check.library}`, 'link', programs.EMPTY_MAIN, [
        check.library,
        ...allowUndefinedInLibraries(compiler),
      ]);
    case 'compiles':
      return job(check.title ?? programTitle(check.source, 'compile'), 'compile', check.source);
    case 'links':
      return job(check.title ?? programTitle(check.source, 'link'), 'link', check.source);
    case 'runs':
      return job(check.title ?? programTitle(check.source, 'run'), 'link', check.source);
  }
}

export interface Planned {
  readonly check: Check;
  readonly job: Job;
  /** Equal for checks that are the same program, command and question. */
  readonly key: string;
}

export function planCheck(check: Check): Planned {
  const job = jobOf(check);
  const { compiler, mode, source, file, before, after } = job;
  const variant = [
    'run' in check && check.run,
    'wrapper' in check && check.wrapper,
    check.kind === 'verbatim' && [check.mode, check.wantOutput, check.name, check.files],
  ];
  const parts = [check.kind, variant, compiler.language, compiler.command, mode, before, after, file, source];
  return { check, job, key: JSON.stringify(parts) };
}
