import { fail } from '../../host/diagnostics.ts';
import { didYouMean } from '../../host/suggest.ts';
import { type Callable, callableOf } from './bind.ts';
import type { Builtin } from './declare.ts';
import { typeOf, type Value } from './values.ts';

const FUNCTIONS = '';

const REFUSED_FUNCTIONS: ReadonlyMap<string, string> = new Map([
  ['jar', 'jar() cannot be used: tsconfigure does not build Java'],
  ['option', 'option() can be called only in meson.options or meson_options.txt'],
]);

/** Of a module that tsconfigure has in part, the functions that it lacks. */
const ABSENT_FUNCTIONS: Readonly<Record<string, string>> = {
  'module:gnome': `compile_resources compile_schemas gdbus_codegen generate_vapi genmarshal gtkdoc gtkdoc_html_dir
    mkenums mkenums_simple post_install yelp`,
};

export const UNSUPPORTED_MODULE = 'unsupported module';

/** Projects import modules that only some configurations use, so one that is absent is refused at its first use. */
export interface UnsupportedModule {
  readonly type: typeof UNSUPPORTED_MODULE;
  readonly module: string;
}

/** A run calls few of the builtins, so each is prepared at its first call. */
type Table = Map<string, { readonly builtin: Builtin; callable: Callable | undefined }>;

/** Finds builtins by name, and by the type of their receiver. */
export class Registry {
  readonly #tables = new Map<string, Table>();

  constructor(builtins: readonly Builtin[]) {
    for (const builtin of builtins) {
      for (const tag of builtin.receiver?.tags ?? [FUNCTIONS]) {
        const table: Table = this.#tables.get(tag) ?? new Map();
        this.#tables.set(tag, table.set(builtin.name, { builtin, callable: undefined }));
      }
    }
  }

  find(receiver: Value | undefined, name: string): Callable | undefined {
    const entry = this.#tableOf(receiver)?.get(name);
    if (entry) entry.callable ??= callableOf(entry.builtin);
    return entry?.callable;
  }

  refuse(receiver: Value | undefined, name: string): never {
    const names = [...(this.#tableOf(receiver)?.keys() ?? [])];
    const remedy = didYouMean(name, names);
    if (receiver === undefined) fail(REFUSED_FUNCTIONS.get(name) ?? `there is no function ${name}()`, { remedy });
    if (typeOf(receiver) === UNSUPPORTED_MODULE) {
      const { module } = receiver as UnsupportedModule;
      fail(`tsconfigure does not have Meson's ${module} module, so ${module}.${name}() cannot be used`);
    }
    const owner = typeOf(receiver).replace(':', ' ');
    if (ABSENT_FUNCTIONS[typeOf(receiver)]?.split(/\s+/).includes(name)) {
      fail(`tsconfigure does not have ${name}() of Meson's ${owner}`, {
        remedy: `It has: ${names.sort().join(', ')}.`,
      });
    }
    fail(`${owner} has no method ${name}()`, {
      remedy: remedy ?? (names.length > 0 ? `It has: ${names.sort().join(', ')}.` : undefined),
    });
  }

  #tableOf(receiver: Value | undefined): Table | undefined {
    return this.#tables.get(receiver === undefined ? FUNCTIONS : typeOf(receiver));
  }
}
