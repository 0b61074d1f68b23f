/** The python3 module, which the python module has replaced. */
import { fail } from '../../../host/diagnostics.ts';
import type { Context } from '../../interpreter/context.ts';
import { type Builtin, defineMethod, moduleType } from '../../interpreter/declare.ts';
import { t } from '../../interpreter/types.ts';
import { machineInfo } from '../../machines/machines.ts';
import { configuredProgram, ownPython, programOf } from '../../programs/search.ts';
import { addBuildTarget } from '../../targets/build-target.ts';
import { TARGET_SOURCE } from '../../targets/keywords.ts';
import { inspectPython } from './interpreter.ts';
import { MODULE_KEYWORDS } from './packages.ts';

const PYTHON3 = moduleType('python3');
const deprecated = '0.48.0';
const SUFFIXES: Readonly<Record<string, string>> = { darwin: 'so', windows: 'pyd' };

function findPython(context: Context) {
  const command =
    configuredProgram(context, 'host', 'python3')?.command ??
    ownPython(context) ??
    fail('python3 was not found', { requirement: { kind: 'program', name: 'python3' } });
  return programOf('python3', command);
}

export const python3Builtins: readonly Builtin[] = [
  defineMethod(
    PYTHON3,
    'find_python',
    { effect: 'none', deprecated, summary: 'Python 3, as a program.' },
    (_module, _args, context) => findPython(context),
  ),
  defineMethod(
    PYTHON3,
    'language_version',
    { effect: 'probe', deprecated, summary: 'The major and minor version of Python 3.' },
    async (_module, _args, context) => (await inspectPython(context, findPython(context))).version,
  ),
  defineMethod(
    PYTHON3,
    'sysconfig_path',
    {
      effect: 'probe',
      deprecated,
      summary: "A path of Python's `sysconfig`, relative to the prefix.",
      positional: { name: t.str },
    },
    async (_module, { name }, context) => {
      const { relativePaths } = await inspectPython(context, findPython(context));
      const path = Object.hasOwn(relativePaths, name) ? relativePaths[name] : undefined;
      return (
        path?.slice(1) ??
        fail(`Python has no path "${name}"`, { remedy: `It has: ${Object.keys(relativePaths).join(', ')}.` })
      );
    },
  ),
  defineMethod(
    PYTHON3,
    'extension_module',
    {
      effect: 'state',
      deprecated,
      summary: 'A `shared_module()` with the file name that Python imports.',
      positional: { name: t.str },
      rest: TARGET_SOURCE,
      keywords: MODULE_KEYWORDS,
    },
    (_module, { name, rest, ...args }, context) =>
      addBuildTarget(context, 'shared_module', name, rest, {
        ...args,
        name_prefix: '',
        name_suffix: SUFFIXES[machineInfo(context.run, 'host').system],
      }),
  ),
];
