/** `import()`. A module is the set of builtins whose receiver is its `moduleType`. */

import { fail } from '../../host/diagnostics.ts';
import { didYouMean } from '../../host/suggest.ts';
import { type Builtin, defineFunction, defineMethod } from '../interpreter/declare.ts';
import { kw, t } from '../interpreter/types.ts';
import { DISABLER, type MesonObject } from '../interpreter/values.ts';
import { REQUIRED } from '../objects/feature.ts';

const PREFIX = 'module:';
const NOT_FOUND: MesonObject = { type: 'missing module' };

/** The modules of Meson 1.10 that serve other languages and toolkits. */
const OTHER_MODULES = new Set(
  `cmake codegen cuda dlang external_project gnome hotdoc icestorm java modtest qt qt4 qt5 qt6 simd
   snippets wayland`.split(/\s+/),
);

/** `import()`, and `found()` for each module that these builtins make up. */
export function importBuiltins(others: readonly Builtin[]): readonly Builtin[] {
  const tags = [...new Set(others.flatMap(({ receiver }) => receiver?.tags ?? []))].filter((tag) =>
    tag.startsWith(PREFIX),
  );
  const modules = new Map<string, MesonObject>(tags.sort().map((type) => [type.slice(PREFIX.length), { type }]));

  const refuse = (name: string): never => {
    const available = `The modules are: ${[...modules.keys()].join(', ')}.`;
    if (OTHER_MODULES.has(name)) fail(`tsconfigure does not have Meson's ${name} module`, { remedy: available });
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
        // GLib imports it always, and uses it only for introspection data. It is refused at its first use.
        if (stable === 'gnome' && state === 'enabled') return { type: PREFIX + stable };
        return found ?? (state === 'enabled' ? refuse(stable) : disabler ? DISABLER : NOT_FOUND);
      },
    ),
    defineMethod(
      t.object(NOT_FOUND.type, ...tags),
      'found',
      { effect: 'none', since: '0.59.0', summary: 'Whether `import()` found the module.' },
      (self) => self !== NOT_FOUND,
    ),
  ];
}
