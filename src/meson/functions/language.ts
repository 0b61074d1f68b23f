/** The functions that belong to the language itself: variables, messages, ranges, disablers and subdirectories. */

import { fail } from '../../host/diagnostics.ts';
import { isFile, makeDirectory, realPath } from '../../host/files.ts';
import { isAbsolute, join, joinVerbatim } from '../../host/paths.ts';
import type { Context } from '../interpreter/context.ts';
import { type Builtin, defineFunction, defineMethod } from '../interpreter/declare.ts';
import { stringify } from '../interpreter/format.ts';
import { withinLimit } from '../interpreter/operators.ts';
import { Refusal } from '../interpreter/refusals.ts';
import { GLOBALS } from '../interpreter/scope.ts';
import { kw, type Type, t } from '../interpreter/types.ts';
import { DISABLER, flatten, type MesonObject, type Range, typeOf, type Value } from '../interpreter/values.ts';
import { moduleFound } from './import.ts';

const words = { rest: t.any, keepArrays: true } as const;
const sentence = (values: readonly Value[]): string => values.map(stringify).join(' ');
const variableName = t.or(t.str, t.object('disabler'));

const FINDABLE = t.object<MesonObject & { readonly found?: boolean }>(
  'dependency',
  'program',
  'executable',
  'subproject',
);

/** An object that has the method `found()`, which reaches the handler as that method's answer. */
const FOUND: Type<boolean> = {
  name: `${FINDABLE.name} | module`,
  tags: [],
  accept(value) {
    const object = FINDABLE.accept(value);
    return object ? (object.found ?? true) : moduleFound({ type: typeOf(value) });
  },
};

const noVariable = (name: string): never => fail(`there is no variable ${name}`);

function range(first: number, second: number | undefined, step = 1): Range {
  const [start, stop] = second === undefined ? [0, first] : [first, second];
  if (start < 0) fail('a range cannot start below 0');
  if (stop < start) fail('a range cannot stop before its start');
  if (step < 1) fail('the step of a range is at least 1');
  const length = Math.ceil((stop - start) / step);
  withinLimit(length);
  return { type: 'range', start, step, length };
}

const visitedDirectories = (): Set<string> => new Set();

function enterSubdir(name: string, context: Context): Promise<void> {
  const { project, run } = context;
  if (name === '') fail('subdir() needs the name of a directory');
  if (isAbsolute(name) || name.includes('..'))
    fail(`subdir() only goes down from the current directory, and '${name}' does not`);
  if (context.subdir === '' && name === (project.subprojectDir ?? 'subprojects')) {
    fail(`subdir() cannot enter '${name}', the folder of subprojects`, { remedy: 'Use subproject().' });
  }
  if (context.subdir === '' && name.startsWith('meson-'))
    fail("directories named 'meson-...' are reserved", { remedy: 'Rename it.' });
  const subdir = join(context.subdir, name).replace(/\/$/, '');
  const directory = join(run.request.sourceDir, subdir);
  if (!isFile(join(directory, 'meson.build'))) {
    fail(`there is no file ${join(subdir, 'meson.build')}`, {
      remedy: 'If that folder is a git submodule, run: git submodule update --init',
    });
  }
  if (!context.guessing) {
    const visited = project.state.get(visitedDirectories);
    const real = realPath(directory);
    if (visited.size === 0) visited.add(realPath(join(run.request.sourceDir, project.directory)));
    if (visited.has(real))
      fail(`'${subdir}' has been entered before`, { remedy: 'Call subdir() once for each directory.' });
    visited.add(real);
    makeDirectory(join(run.session.buildDir, subdir));
  }
  return context.evaluateSubdir(subdir);
}

// Changes to variables and to the position count as no effect: the look-ahead has its own copy of both.
export const languageBuiltins: readonly Builtin[] = [
  defineFunction(
    'set_variable',
    {
      effect: 'none',
      summary: 'Assigns to a variable whose name is computed.',
      positional: { name: t.str, value: t.any },
      keepArrays: true,
      takesDisablers: true,
    },
    ({ name, value }, context) => {
      if (!/^[A-Za-z_]\w*$/.test(name))
        fail(`'${name}' is not a valid name for a variable`, { remedy: 'Use underscorify().' });
      context.setVariable(name, value);
    },
  ),
  defineFunction(
    'get_variable',
    {
      effect: 'none',
      summary: 'The value of a variable whose name is computed.',
      positional: { name: variableName },
      optional: { fallback: t.any },
      keepArrays: true,
      takesDisablers: true,
    },
    ({ name, fallback }, context) =>
      typeof name === 'string' ? (context.variable(name) ?? fallback ?? noVariable(name)) : name,
  ),
  defineFunction(
    'is_variable',
    { effect: 'none', summary: 'Whether a variable exists.', positional: { name: t.str } },
    ({ name }, context) => !GLOBALS.has(name) && context.variable(name) !== undefined,
  ),
  defineFunction(
    'unset_variable',
    { effect: 'none', since: '0.60.0', summary: 'Removes a variable.', positional: { name: t.str } },
    ({ name }, context) => {
      if (context.variable(name) === undefined) noVariable(name);
      context.setVariable(name, undefined);
    },
  ),

  defineFunction(
    'message',
    { effect: 'state', summary: 'Prints its arguments.', ...words },
    ({ rest }, { run, project }) =>
      run.session.reporter.line(`${project.subproject && `${project.subproject}| `}${sentence(['Message:', ...rest])}`),
  ),
  defineFunction(
    'debug',
    { effect: 'state', since: '0.63.0', summary: 'Writes its arguments to the log only.', ...words },
    ({ rest }, { run }) => {
      run.state.get(debugMessages).push(sentence(rest));
    },
  ),
  defineFunction(
    'warning',
    { effect: 'state', since: '0.44.0', summary: 'Prints its arguments as a warning.', ...words },
    ({ rest }, context) => context.warn(sentence(rest) || 'warning() was called without a message'),
  ),
  defineFunction(
    'error',
    { effect: 'none', summary: 'Stops with its arguments as the error.', ...words },
    ({ rest }) => {
      throw new Refusal({ message: sentence(rest) || 'error() was called without a message' });
    },
  ),
  defineFunction(
    'assert',
    {
      effect: 'none',
      summary: 'Stops with an error unless the condition holds.',
      positional: { condition: t.bool },
      optional: { message: t.str },
    },
    ({ condition, message }) => {
      if (!condition)
        throw new Refusal({ message: message === undefined ? 'assertion failed' : `assertion failed: ${message}` });
    },
  ),

  defineFunction(
    'range',
    {
      effect: 'none',
      since: '0.58.0',
      summary: 'The integers from `start` up to, but without, `stop`; with one argument, from 0 up to it.',
      positional: { start: t.int },
      optional: { stop: t.int, step: t.int },
    },
    ({ start, stop, step }) => range(start, stop, step),
  ),
  defineFunction(
    'join_paths',
    { effect: 'none', summary: 'Joins paths as `/` does.', rest: t.str, restAtLeast: 1 },
    ({ rest }) => joinVerbatim(...rest),
  ),

  defineFunction(
    'disabler',
    { effect: 'none', since: '0.44.0', summary: 'A value that turns off every call that it reaches.' },
    () => DISABLER,
  ),
  defineFunction(
    'is_disabler',
    {
      effect: 'none',
      since: '0.52.0',
      summary: 'Whether a value is a disabler.',
      positional: { value: t.any },
      keepArrays: true,
      takesDisablers: true,
    },
    ({ value }) => {
      const items = flatten([value]);
      return items.length === 1 && items[0] === DISABLER;
    },
  ),
  defineMethod(t.object('disabler'), 'found', { effect: 'none', summary: 'Always false.' }, () => false),

  defineFunction(
    'subdir',
    {
      effect: 'none',
      summary: 'Evaluates the meson.build of a subdirectory, with the same variables.',
      positional: { directory: t.str },
      keywords: { if_found: kw(t.list(FOUND), { since: '0.44.0' }) },
    },
    ({ directory, if_found }, context) => (if_found.every(Boolean) ? enterSubdir(directory, context) : undefined),
  ),
  defineFunction(
    'subdir_done',
    { effect: 'none', since: '0.46.0', summary: 'Ends the current meson.build.' },
    (_args, context) => context.leaveFile(),
  ),
];

/** What `debug()` was told, for the log. */
export const debugMessages = (): string[] => [];
