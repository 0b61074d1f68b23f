/** What `--devices` asks for, and how that changes a target's device configuration. */
import { fail, failUsage } from '../host/diagnostics.ts';
import { isFile, listDirectory } from '../host/files.ts';
import { PACKAGE_ROOT } from '../host/installation.ts';
import { join, resolve } from '../host/paths.ts';
import { nearest } from '../host/suggest.ts';
import { buildModel, type Model, type Problem } from './model.ts';
import { Solution } from './solver.ts';
import type { KconfigSources } from './sources.ts';
import type { Rule } from './syntax.ts';

const ORIGIN = '--devices';
export const BUNDLES: string = join(PACKAGE_ROOT, 'Kconfig');
const READY = join(PACKAGE_ROOT, 'default-configs');

/** The selections that ship with tsconfigure, each with its file. */
export function readySelections(): Map<string, string> {
  const names = listDirectory(READY).flatMap(({ name }) => /^(.+)\.mak$/.exec(name)?.[1] ?? []);
  return new Map(names.map((name) => [name, join(READY, `${name}.mak`)]));
}

/** `virtio-net`, `VIRTIO_NET` and `CONFIG_VIRTIO_NET` are one symbol. */
export function symbolName(word: string): string {
  return word
    .toUpperCase()
    .replaceAll('-', '_')
    .replace(/^CONFIG_/, '');
}

type Item = { readonly arch: string | undefined } & (
  | { readonly kind: 'default' }
  | { readonly kind: 'file'; readonly path: string }
  | { readonly kind: 'symbol'; readonly name: string; readonly on: boolean }
);

const archOf = (target: string): string => target.replace(/-softmmu$/, '');

function parseItem(word: string, cwd: string): Item {
  // One letter before a colon is a drive.
  const [, arch, rest = word] = /^(\w{2,}):(.*)$/s.exec(word) ?? [];
  if (rest === 'default') return { arch, kind: 'default' };
  const ready = readySelections().get(rest);
  if (ready || rest.endsWith('.mak')) {
    const path = ready ?? resolve(cwd, rest);
    return isFile(path) ? { arch, kind: 'file', path } : failUsage(`${ORIGIN}: there is no file ${path}`);
  }
  const [, minus, name, letter] =
    /^(-?)([A-Za-z0-9][\w-]*)(?:=([yn]))?$/.exec(rest) ??
    failUsage(`${ORIGIN}: ${JSON.stringify(word)} is not a symbol, a selection or a .mak file`);
  if (minus && letter) failUsage(`${ORIGIN}: ${word} has both a minus and a value`, { remedy: 'Use one of them.' });
  return { arch, kind: 'symbol', name: name as string, on: !minus && letter !== 'n' };
}

function declaredName(word: string, { symbols }: Model): string {
  const name = symbols.has(word) ? word : symbolName(word);
  if (symbols.has(name)) return name;
  const near = nearest(word.replace(/^CONFIG_/i, ''), [...symbols.keys(), ...readySelections().keys()]);
  return failUsage(`${ORIGIN}: this tree has no board, device or bundle ${word}`, {
    remedy: near.length > 0 ? `Did you mean ${near.join(' or ')}?` : 'Search with "tsconfigure kconfig WORD".',
  });
}

export class DeviceSelection {
  readonly #items: readonly Item[];
  readonly #targets: readonly string[];
  /** With several targets: for each symbol asked for, whether some target has taken it. */
  readonly #taken = new Map<string, boolean>();
  #applied = false;

  /** `values` are the flag's, each a list. `targets` are the system targets being configured. */
  constructor(values: readonly string[], cwd: string, targets: readonly string[]) {
    const words = values.flatMap((value) => value.split(',').map((part) => part.trim()));
    this.#targets = targets;
    this.#items = words
      .flatMap((word) => (isFile(resolve(cwd, word.replace(/^\w{2,}:/, ''))) ? word : word.split(/\s+/)))
      .filter(Boolean)
      .map((word) => parseItem(word, cwd));
    if (this.#items.length === 0) failUsage(`${ORIGIN} needs at least one board, device, bundle or selection`);
    if (targets.length === 0) {
      failUsage(`${ORIGIN} needs a system target`, { remedy: 'Add one to --target-list, such as aarch64-softmmu.' });
    }
    const known = targets.map(archOf);
    for (const { arch } of this.#items) {
      if (arch !== undefined && !known.includes(arch)) {
        failUsage(`${ORIGIN} names ${arch}, and ${arch}-softmmu is not among the targets`, {
          remedy: `The system targets are for ${known.join(', ')}.`,
        });
      }
    }
  }

  /** The tree's own problem for a target, changed as the selection asks. Its first file is the device file. */
  apply(own: Problem, target: string, sources: KconfigSources): Problem {
    this.#applied = true;
    const arch = archOf(target);
    const items = this.#items.filter((item) => item.arch === undefined || item.arch === arch);
    const layered = { ...own, layer: BUNDLES };
    const model = buildModel(layered, sources);
    const choices = this.#choices(items, model, sources);
    if (target === this.#targets.at(-1)) this.#refuseUntaken();
    if (items.length === 0) return own;
    const marker = `FOR_${symbolName(arch)}`;
    if (model.symbols.has(marker))
      choices.push({ kind: 'assign', symbol: marker, value: true, origin: `the target ${target}` });
    const adds = items.some((item) => item.kind === 'file' || (item.kind === 'symbol' && item.on));
    if (!adds || items.some(({ kind }) => kind === 'default')) return { ...layered, choices };
    return { ...layered, defaults: 'off', files: own.files.slice(1), choices };
  }

  #choices(items: readonly Item[], model: Model, sources: KconfigSources): Rule[] {
    // With several targets, a board must not land in another architecture's emulator.
    const usual =
      this.#targets.length > 1
        ? new Solution(buildModel({ ...model.problem, defaults: 'written' }, sources))
        : undefined;
    const fits = ({ symbol, value }: Rule): boolean => {
      if (!usual || !value || model.symbols.get(symbol)?.role !== 'tree') return true;
      this.#taken.set(symbol, this.#taken.get(symbol) || usual.isOn(symbol));
      return usual.isOn(symbol);
    };
    return items.flatMap((item) => {
      const rules: Rule[] = [];
      if (item.kind === 'symbol') {
        rules.push({ kind: 'assign', symbol: declaredName(item.name, model), value: item.on, origin: ORIGIN });
      }
      for (const rule of item.kind === 'file' ? sources.expand(item.path).statements : []) {
        if (rule.kind !== 'assign')
          fail('a device selection holds only CONFIG_NAME=y or =n lines', { place: rule.place });
        rules.push(rule);
      }
      return item.arch === undefined ? rules.filter(fits) : rules;
    });
  }

  #refuseUntaken(): void {
    const [name] = [...this.#taken].find(([, taken]) => !taken) ?? [];
    if (name === undefined) return;
    fail(`none of the targets has ${name} by default, so it is not clear which should get it`, {
      remedy: `Name the architecture, as in ${ORIGIN}=${archOf(this.#targets[0] ?? '')}:${name}.`,
    });
  }

  requireApplied(): void {
    if (this.#applied) return;
    fail(`${ORIGIN} cannot take effect: this tree does not choose its devices with minikconf.py`, {
      remedy: 'Put the selection in a device file of the tree.',
    });
  }
}
