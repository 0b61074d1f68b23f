/** What `--devices` asks for, and how that changes a target's device configuration. */
import { type Diagnostic, fail, failUsage } from '../host/diagnostics.ts';
import { isFile, listDirectory } from '../host/files.ts';
import { PACKAGE_ROOT } from '../host/installation.ts';
import { expandHome, join, resolve } from '../host/paths.ts';
import { didYouMean, nearest } from '../host/suggest.ts';
import { buildModel, type Model, type Problem } from './model.ts';
import { parseKconfig, parseNotSetLines } from './parser.ts';
import { Solution } from './solver.ts';
import type { KconfigSources } from './sources.ts';
import type { Rule, Statement } from './syntax.ts';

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
  // No symbol has a dot or a slash.
  if (ready || /[./\\]/.test(rest)) {
    const path = ready ?? resolve(cwd, expandHome(rest));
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

type Warn = (warning: Diagnostic) => void;

function rulesOfFile(path: string, { symbols }: Model, sources: KconfigSources, warn: Warn): Rule[] {
  const isDeclared = ({ symbol, place }: Rule): boolean => {
    if (symbols.has(symbol)) return true;
    warn({ message: `no Kconfig file declares ${symbol}`, place, remedy: didYouMean(symbol, symbols.keys()) });
    return false;
  };
  const lineOf = ({ place }: Statement): number => place?.line ?? 0;
  const parse = (text: string, file: string): Statement[] =>
    [...parseKconfig(text, file), ...parseNotSetLines(text, file).filter(isDeclared)].sort(
      (one, other) => lineOf(one) - lineOf(other),
    );
  const { statements } = sources.expandWith(path, parse);
  if (statements.length === 0) {
    warn({ message: `${path} turns nothing on or off`, remedy: 'Give it CONFIG_NAME=y or CONFIG_NAME=n lines.' });
  }
  return statements.map((rule) =>
    rule.kind === 'assign'
      ? rule
      : fail('a device selection holds only CONFIG_NAME=y or =n lines', { place: rule.place }),
  );
}

function rulesOf(item: Item, model: Model, sources: KconfigSources, warn: Warn): Rule[] {
  if (item.kind === 'default') return [];
  if (item.kind === 'file') return rulesOfFile(item.path, model, sources, warn);
  return [{ kind: 'assign', symbol: declaredName(item.name, model), value: item.on, origin: ORIGIN }];
}

/** A tree's device file is read as the tree's own resolver reads it, which may not be what its author meant. */
export function warnOfNotSetLines(file: string, solution: Solution, sources: KconfigSources, warn: Warn): void {
  if (!solution.model.problem.files.includes(file)) return;
  for (const { symbol, place } of sources.notSetLines(file)) {
    if (!solution.model.symbols.has(symbol) || !solution.isOn(symbol)) continue;
    warn({
      message: `${symbol} stays on: in a device file of the tree, this line is only a comment`,
      place,
      remedy: `Write CONFIG_${symbol}=n.`,
    });
  }
}

export class DeviceSelection {
  readonly #items: readonly Item[];
  readonly #targets: readonly string[];
  /** With several targets: for each symbol asked for, whether some target has taken it. */
  readonly #taken = new Map<string, boolean>();
  readonly #warned = new Set<string>();
  #applied = false;

  /** `values` are the flag's, each a list. `targets` are the system targets being configured. */
  constructor(values: readonly string[], cwd: string, targets: readonly string[]) {
    const words = values.flatMap((value) => value.split(',').map((part) => part.trim()));
    this.#targets = targets;
    this.#items = words
      .flatMap((word) => (isFile(resolve(cwd, expandHome(word.replace(/^\w{2,}:/, '')))) ? word : word.split(/\s+/)))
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
  apply(own: Problem, target: string, sources: KconfigSources, warn: Warn): Problem {
    this.#applied = true;
    const arch = archOf(target);
    const items = this.#items.filter((item) => item.arch === undefined || item.arch === arch);
    const layered = { ...own, layer: BUNDLES };
    const model = buildModel(layered, sources);
    const warnOnce: Warn = (warning) => {
      if (!this.#warned.has(warning.message)) warn(warning);
      this.#warned.add(warning.message);
    };
    const asked = items.map((item) => ({ item, rules: rulesOf(item, model, sources, warnOnce) }));
    const fits = this.#fitter(model, sources);
    const choices = asked.flatMap(({ item, rules }) => (item.arch === undefined ? rules.filter(fits) : rules));
    if (target === this.#targets.at(-1)) this.#refuseUntaken();
    if (items.length === 0) return own;
    const marker = `FOR_${symbolName(arch)}`;
    if (model.symbols.has(marker))
      choices.push({ kind: 'assign', symbol: marker, value: true, origin: `the target ${target}` });
    const adds = asked.some(({ rules }) => rules.some(({ value }) => value));
    if (!adds || items.some(({ kind }) => kind === 'default')) return { ...layered, choices };
    return { ...layered, defaults: 'off', files: own.files.slice(1), choices };
  }

  /** With several targets, a board must not land in another architecture's emulator. */
  #fitter(model: Model, sources: KconfigSources): (rule: Rule) => boolean {
    const usual =
      this.#targets.length > 1
        ? new Solution(buildModel({ ...model.problem, defaults: 'written' }, sources))
        : undefined;
    return ({ symbol, value }: Rule): boolean => {
      if (!usual || !value || model.symbols.get(symbol)?.role !== 'tree') return true;
      this.#taken.set(symbol, this.#taken.get(symbol) || usual.isOn(symbol));
      return usual.isOn(symbol);
    };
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
