/** `python.find_installation()`, and what the installation tells about itself. */
import type { Program } from '../../../graph/commands.ts';
import { type Lookup, lookupText } from '../../../graph/lookups.ts';
import { fail, UNKNOWN_VERSION } from '../../../host/diagnostics.ts';
import { conclude, skipped } from '../../dependencies/conclusion.ts';
import { describeSearch, tryFinders } from '../../dependencies/external.ts';
import { DEPENDENCY_KEYWORDS } from '../../dependencies/keywords.ts';
import { pythonFinders } from '../../dependencies/python.ts';
import type { Context } from '../../interpreter/context.ts';
import { type Builtin, defineMethod, moduleType } from '../../interpreter/declare.ts';
import { kw, type Type, t } from '../../interpreter/types.ts';
import { DISABLER } from '../../interpreter/values.ts';
import { binaryEntry } from '../../machines/machines.ts';
import { REQUIRED, requirednessOf } from '../../objects/feature.ts';
import { programOf } from '../../programs/search.ts';
import { type Interpreter, inspectPython, languageVersion, locatePython } from './interpreter.ts';

/** A program like any other, with more methods. */
export interface Installation extends Program {
  readonly python?: { readonly version: string; readonly pure: boolean };
}

export const INSTALLATION: Type<Installation> = { ...t.object<Installation>('program'), name: 'python installation' };

export function pythonOf({ python, name, found }: Installation): NonNullable<Installation['python']> {
  return python ?? fail(`the program "${name}" ${found ? 'does not come from find_installation()' : 'was not found'}`);
}

function factsOf(context: Context, self: Installation) {
  pythonOf(self);
  return inspectPython(context, self);
}

async function findInterpreter(
  context: Context,
  wanted: string,
  isUnnamed: boolean,
): Promise<(Interpreter & { version: string }) | undefined> {
  const { ownPython } = context.run.request;
  // Meson takes only the first word of the entry.
  const [entry] = binaryEntry(context.run, 'host', 'python') ?? [];
  const isOwn = entry === undefined ? isUnnamed : entry === ownPython?.[0];
  const named = isOwn ? ownPython : entry && [entry];
  // Where python3 is called only `python`, the version has to tell.
  const major = /^python(\d)$/.exec(wanted)?.[1];
  const candidates = named ? [named] : major ? [[wanted], ['python']] : [[wanted]];
  for (const [name = '', ...args] of candidates) {
    const python = locatePython(context, name, ...args);
    const version = python && (await languageVersion(context, python));
    if (python && version && (!major || version.startsWith(`${major}.`))) return { ...python, version };
  }
  return undefined;
}

async function missingModules(
  context: Context,
  { command }: Interpreter,
  modules: readonly string[],
): Promise<string[]> {
  const imports = await Promise.all(
    modules.map((name) =>
      context.probes.runHelper({ command: [...command, '-c', 'import sys; __import__(sys.argv[1])', name] }),
    ),
  );
  return modules.filter((_, index) => imports[index]?.status !== 0);
}

const findInstallation = defineMethod(
  moduleType('python'),
  'find_installation',
  {
    summary: 'Finds a Python 3: the one that a machine file names, else this one, else `python3`.',
    effect: 'probe',
    since: '0.46.0',
    optional: { name: t.str },
    keywords: {
      required: REQUIRED,
      disabler: kw(t.bool, { default: false, since: '0.49.0' }),
      modules: kw(t.list(t.str), { since: '0.51.0' }),
      pure: kw(t.bool, { default: true, since: '0.64.0' }),
    },
  },
  async (_module, args, context) => {
    const name = args.name || 'python3';
    const absent: Installation = programOf(name, []);
    const { required, disabled } = requirednessOf(args.required, context);
    const python = disabled ? undefined : await findInterpreter(context, name, !args.name);
    const lacking = python ? await missingModules(context, python, args.modules) : [];
    const [module] = lacking;
    const usable = python && module === undefined;
    const problem = module
      ? `${name} is missing the modules ${lacking.join(', ')}`
      : `${name} was not found, or does not work`;
    const blocker = module ? ({ kind: 'python-module', name: module } as const) : undefined;
    const isBroken = !disabled && !python && context.probes.findProgram(name) !== undefined;
    const installed = isBroken ? UNKNOWN_VERSION : undefined;
    if (!disabled) {
      const title = `Program "${name}"`;
      const lookup: Lookup = {
        kind: 'program',
        name,
        found: Boolean(usable),
        value: usable ? python.version : installed,
      };
      context.status(`${lookupText(title, lookup)}${blocker ? ` (${problem})` : ''}`);
      context.lookedUp(title, lookup, usable ? python.path : problem, blocker);
    }
    if (usable) {
      const { command, path, version } = python;
      return { ...absent, found: true, command, path, python: { version, pure: args.pure } } as Installation;
    }
    if (required) fail(problem, { requirement: blocker ?? { kind: 'program', name, ...(installed && { installed }) } });
    return args.disabler ? DISABLER : absent;
  },
);

const lookups = (noun: 'path' | 'variable'): Builtin[] => [
  defineMethod(
    INSTALLATION,
    `has_${noun}`,
    { summary: `Whether Python's \`sysconfig\` has this ${noun}.`, effect: 'probe', positional: { name: t.str } },
    async (self, { name }, context) => Object.hasOwn((await factsOf(context, self))[`${noun}s`], name),
  ),
  defineMethod(
    INSTALLATION,
    `get_${noun}`,
    {
      summary: `A ${noun} of Python's \`sysconfig\`, or the fallback.`,
      effect: 'probe',
      positional: { name: t.str },
      optional: { fallback: t.any },
      keepArrays: true,
    },
    async (self, { name, fallback }, context) => {
      const table = (await factsOf(context, self))[`${noun}s`];
      return (
        (Object.hasOwn(table, name) ? table[name] : undefined) ?? fallback ?? fail(`Python has no ${noun} "${name}"`)
      );
    },
  ),
];

export const pythonBuiltins: readonly Builtin[] = [
  findInstallation,
  ...lookups('path'),
  ...lookups('variable'),
  defineMethod(
    INSTALLATION,
    'language_version',
    { summary: 'The major and minor version of a Python.', effect: 'none' },
    (self) => pythonOf(self).version,
  ),
  defineMethod(
    INSTALLATION,
    'dependency',
    {
      summary:
        'What an extension module of this Python is compiled against or, with `embed`, a program that contains it.',
      effect: 'probe',
      keywords: { ...DEPENDENCY_KEYWORDS, embed: kw(t.bool, { default: false, since: '0.53.0' }) },
    },
    async (self, args, context) => {
      for (const keyword of ['fallback', 'allow_fallback', 'default_options'].filter((it) => context.given(it))) {
        context.warn(`${keyword} has no effect in Meson: the dependency of a Python has no fallback`);
      }
      const { required, disabled } = requirednessOf(args.required, context);
      if (disabled) return skipped(context, 'python', args);
      pythonOf(self);
      const finding = await tryFinders(
        describeSearch(context, 'python', args),
        pythonFinders(self, args.embed),
        args.method,
      );
      return conclude(context, ['python'], args, required, finding);
    },
  ),
];
