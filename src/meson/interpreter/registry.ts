import { fail } from '../../host/diagnostics.ts';
import { didYouMean } from '../../host/suggest.ts';
import type { Builtin } from './declare.ts';
import { typeOf, type Value } from './values.ts';

const FUNCTIONS = '';

/** Finds builtins by name, and by the type of their receiver. */
export class Registry {
  readonly #tables = new Map<string, Map<string, Builtin>>();

  constructor(builtins: readonly Builtin[]) {
    for (const builtin of builtins) {
      for (const tag of builtin.receiver?.tags ?? [FUNCTIONS]) {
        const table = this.#tables.get(tag) ?? new Map<string, Builtin>();
        this.#tables.set(tag, table.set(builtin.name, builtin));
      }
    }
  }

  find(receiver: Value | undefined, name: string): Builtin | undefined {
    return this.#tableOf(receiver)?.get(name);
  }

  refuse(receiver: Value | undefined, name: string): never {
    const names = [...(this.#tableOf(receiver)?.keys() ?? [])];
    const remedy = didYouMean(name, names);
    if (receiver === undefined) fail(`there is no function ${name}()`, { remedy });
    const module = names.length === 0 && /^module:(.*)/.exec(typeOf(receiver))?.[1];
    if (module) fail(`tsconfigure does not have Meson's ${module} module, so ${module}.${name}() cannot be used`);
    const owner = typeOf(receiver).replace(':', ' ');
    fail(`${owner} has no method ${name}()`, {
      remedy: remedy ?? (names.length > 0 ? `It has: ${names.sort().join(', ')}.` : undefined),
    });
  }

  #tableOf(receiver: Value | undefined): ReadonlyMap<string, Builtin> | undefined {
    return this.#tables.get(receiver === undefined ? FUNCTIONS : typeOf(receiver));
  }
}
