/** The syntax of a Ninja file. */
import { fail } from '../../host/diagnostics.ts';

/** Values are Ninja text: whatever is meant literally has been through `escapeValue`. */
export type Variables = Readonly<Record<string, string | undefined>>;

export interface Edge {
  readonly outputs: readonly string[];
  readonly implicitOutputs?: readonly string[] | undefined;
  readonly rule: string;
  readonly inputs?: readonly string[] | undefined;
  /** They make it stale, but are not in `$in`. */
  readonly implicit?: readonly string[] | undefined;
  /** They are only built first. */
  readonly orderOnly?: readonly string[] | undefined;
  readonly variables?: Variables | undefined;
}

export function escapeValue(text: string): string {
  return text.includes('$') ? text.replaceAll('$', '$$$$') : text;
}

/** For a description, where a line break need not survive. */
export const escapeText = (text: string): string => escapeValue(text.replace(/[\r\n]/g, ' '));

const SPECIAL_IN_PATH = /[$ :|\r\n]/;

function escapePath(path: string): string {
  if (!SPECIAL_IN_PATH.test(path)) return path;
  if (/[\r\n]/.test(path)) {
    fail(`Ninja cannot name the file ${JSON.stringify(path)}: it has a line break in it`, { remedy: 'Rename it.' });
  }
  return path.replace(/[$ :]/g, '$$$&').replaceAll('|', '${bar}');
}

function pathList(separator: string, paths: readonly string[] | undefined): string {
  if (!paths || paths.length === 0) return '';
  return `${separator} ${paths.length === 1 ? escapePath(paths[0] as string) : paths.map(escapePath).join(' ')}`;
}

function bindings(variables: Variables | undefined): string {
  let text = '';
  for (const name in variables) if (variables[name] !== undefined) text += ` ${name} = ${variables[name]}\n`;
  return text;
}

export class NinjaFile {
  readonly #emit: (text: string) => void;
  readonly #rules = new Set<string>();
  readonly #outputs = new Set<string>();
  readonly #shared = new Map<string, string>();

  constructor(emit: (text: string) => void) {
    this.#emit = emit;
    // Ninja has no escape for a bar in a path, but expands a variable there.
    emit(
      '# Written by tsconfigure. Changes are lost when it configures again.\n\nninja_required_version = 1.8.2\nbar = |\n\n',
    );
  }

  pool(name: string, depth: number): void {
    this.#emit(`pool ${name}\n depth = ${depth}\n\n`);
  }

  /** Declares a rule when it is first asked for. Returns its name. */
  rule(name: string, describe: () => Variables): string {
    if (!this.#rules.has(name)) {
      this.#rules.add(name);
      this.#emit(`rule ${name}\n${bindings(describe())}\n`);
    }
    return name;
  }

  /** A reference to a variable that holds this Ninja text. Equal texts share one. */
  share(text: string): string {
    let reference = this.#shared.get(text);
    if (reference === undefined) {
      reference = `$flags${this.#shared.size}`;
      this.#shared.set(text, reference);
      this.#emit(`${reference.slice(1)} = ${text}\n\n`);
    }
    return reference;
  }

  get outputs(): ReadonlySet<string> {
    return this.#outputs;
  }

  produces(path: string): boolean {
    return this.#outputs.has(path);
  }

  build(edge: Edge): void {
    for (const path of edge.implicitOutputs ? [...edge.outputs, ...edge.implicitOutputs] : edge.outputs) {
      if (this.#outputs.size === this.#outputs.add(path).size) {
        fail(`multiple producers for the Ninja target "${path}"`, { remedy: 'Rename one of the targets or outputs.' });
      }
    }
    const outputs = pathList('', edge.outputs) + pathList(' |', edge.implicitOutputs);
    const inputs = pathList('', edge.inputs) + pathList(' |', edge.implicit) + pathList(' ||', edge.orderOnly);
    this.#emit(`build${outputs}: ${edge.rule}${inputs}\n${bindings(edge.variables)}\n`);
  }

  phony(name: string, inputs: readonly string[]): void {
    this.build({ outputs: [name], rule: 'phony', inputs });
  }

  /** Once one of these inputs is deleted, what needs it is built again. Ninja would otherwise stop. */
  mayVanish(paths: readonly string[]): void {
    const outputs = paths.filter((path) => !this.produces(path));
    if (outputs.length > 0) this.build({ outputs, rule: 'phony' });
  }

  default(name: string): void {
    this.#emit(`default ${name}\n`);
  }
}
