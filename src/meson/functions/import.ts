/** `import()`. A module is the set of builtins whose receiver is its `moduleType`. */

import { fail } from '../../host/diagnostics.ts';
import { didYouMean } from '../../host/suggest.ts';
import { type Builtin, defineFunction, defineMethod } from '../interpreter/declare.ts';
import { UNSUPPORTED_MODULE } from '../interpreter/registry.ts';
import { kw, t } from '../interpreter/types.ts';
import { DISABLER, type MesonObject } from '../interpreter/values.ts';
import { REQUIRED } from '../objects/feature.ts';

const PREFIX = 'module:';
const NOT_FOUND: MesonObject = { type: 'missing module' };

/** The modules of Meson 1.10 that serve other languages and toolkits. */
const OTHER_MODULES = new Set(
  `cmake codegen cuda dlang external_project hotdoc icestorm java modtest qt qt4 qt5 qt6 simd
   snippets wayland`.split(/\s+/),
);

/** Whether `import()` found this module; nothing for an object of another kind. */
export function moduleFound({ type }: MesonObject): boolean | undefined {
  if (type === NOT_FOUND.type) return false;
  return type === UNSUPPORTED_MODULE || type.startsWith(PREFIX) || undefined;
}

/** `import()`, and `found()` for each module that these builtins make up. */
export function importBuiltins(others: readonly Builtin[]): readonly Builtin[] {
  const tags = [...new Set(others.flatMap(({ receiver }) => receiver?.tags ?? []))].filter((tag) =>
    tag.startsWith(PREFIX),
  );
  const modules = new Map<string, MesonObject>(tags.sort().map((type) => [type.slice(PREFIX.length), { type }]));

  const refuse = (name: string): never => {
    const available = `The modules are: ${[...modules.keys()].join(', ')}.`;
    return fail(`there is no module ${name}`, { remedy: didYouMean(name, modules.keys()) ?? available });
  };

  return [
    defineFunction(
      'import',
      {
        effect: 'none',
        summary: 'Loads a module.',
        positional: { name: t.str },
        keywords: {
          required: kw(REQUIRED, { since: '0.59.0' }),
          disabler: kw(t.bool, { default: false, since: '0.59.0' }),
        },
      },
      ({ name, required, disabler }) => {
        const state = typeof required === 'object' ? required.state : required ? 'enabled' : 'auto';
        const stable = name.replace(/^unstable[-_]/, '');
        const found = state === 'disabled' ? undefined : modules.get(stable);
        if (found) return found;
        if (state !== 'enabled') return disabler ? DISABLER : NOT_FOUND;
        return OTHER_MODULES.has(stable) ? { type: UNSUPPORTED_MODULE, module: stable } : refuse(stable);
      },
    ),
    defineMethod(
      t.object(NOT_FOUND.type, UNSUPPORTED_MODULE, ...tags),
      'found',
      { effect: 'none', since: '0.59.0', summary: 'Whether `import()` found the module.' },
      (self) => self !== NOT_FOUND,
    ),
  ];
}
