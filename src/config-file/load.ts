/** Reads a config file, and checks what it holds. Each syntax loads only its own parser. */
import type { z } from 'zod';
import { type Diagnostic, DiagnosticError, fail } from '../host/diagnostics.ts';
import { readText } from '../host/files.ts';
import { basename, extname } from '../host/paths.ts';
import { didYouMean } from '../host/suggest.ts';
import { UNDECODABLE } from '../host/text.ts';
import {
  type Complain,
  type ConfigNode,
  type KeyPath,
  nodeAt,
  placeAt,
  placeFinder,
  type Scalar,
  scalarsIn,
} from './nodes.ts';
import { configSchema, presetSchema } from './schema.ts';
import type { Config } from './types.ts';

export interface LoadedConfig {
  readonly config: Config;
  readonly root: ConfigNode;
  readonly warnings: readonly Diagnostic[];
}

type Checked = z.ZodSafeParseResult<Config>;

const JSON_EXTENSIONS = ['.json', '.jsonc'];
const YAML_EXTENSIONS = ['.yaml', '.yml'];
const CODE_EXTENSIONS = ['.ts', '.mts', '.cts', '.js', '.mjs', '.cjs'];

/** Here `null` or `~` would make a directory of that name, or take the home directory. */
const DIRECTORY_KEYS = ['sourcePath', 'buildDir'];

/** No setting is a number, so `10.0` and `0123` stay as they were typed. `asText` are the booleans that do too. */
function plainValue(node: ConfigNode, asText: ReadonlySet<Scalar>, path: KeyPath = []): unknown {
  if (node.kind === 'list') return node.items.map((item, index) => plainValue(item, asText, [...path, index]));
  if (node.kind === 'map') {
    return Object.fromEntries([...node.entries].map(([key, item]) => [key, plainValue(item, asText, [...path, key])]));
  }
  const { text, meaning } = node;
  const isOption = path.at(-2) === 'options';
  if (meaning === null && (text === '' || (!isOption && DIRECTORY_KEYS.includes(String(path.at(-1)))))) return null;
  return typeof meaning === 'boolean' && !isOption && !asText.has(node) ? meaning : text;
}

/** `true` is a boolean wherever the schema takes one, and text elsewhere. */
function checkData(root: ConfigNode): Checked {
  const checked = configSchema.safeParse(plainValue(root, new Set()));
  const refused = checked.error?.issues.filter(({ code }) => code !== 'unrecognized_keys') ?? [];
  if (refused.length === 0) return checked;
  return configSchema.safeParse(
    plainValue(root, new Set(refused.flatMap(({ path }) => scalarsIn(nodeAt(root, path))))),
  );
}

function remedyFor(issue: z.core.$ZodIssue, node: ConfigNode | undefined): string | undefined {
  if (node?.kind !== 'scalar') return undefined;
  if (node.meaning === null && node.text === '')
    return 'Give it a value. Empty text, or text that starts with "#", needs quotes.';
  if (issue.code !== 'invalid_type') return undefined;
  if (issue.expected === 'boolean') return 'Write true or false, without quotes.';
  return issue.expected === 'array' ? 'Write a list, as in ["one", "two"].' : undefined;
}

function faultsOf(issue: z.core.$ZodIssue, root: ConfigNode): Diagnostic[] {
  const { path } = issue;
  const name = path.map(String).join('.') || 'the config file';
  if (issue.code !== 'unrecognized_keys') {
    const message = `${name}: ${issue.message.replace(/^Invalid input: /, '')}`;
    return [{ message, place: placeAt(root, path), remedy: remedyFor(issue, nodeAt(root, path)) }];
  }
  const known = Object.keys((path.length === 0 ? configSchema : presetSchema).shape);
  return issue.keys.map((key) => {
    const place = placeAt(root, [...path, key]);
    if (key === '$import') return { message: '$import is not supported', place, remedy: 'Presets can extend presets.' };
    const remedy = path[0] === 'checks' ? undefined : (didYouMean(key, known) ?? `It takes ${known.join(', ')}.`);
    return { message: `${name} has the unknown key "${key}"`, place, remedy };
  });
}

async function read(source: string, file: string, warn: Complain): Promise<{ root: ConfigNode; checked: Checked }> {
  const extension = extname(file).toLowerCase();
  if (CODE_EXTENSIONS.includes(extension)) {
    const { runCode, outlineCode } = await import('./code.ts');
    const checked = configSchema.safeParse((await runCode(source, file)) ?? {});
    return { root: outlineCode(source, file, warn), checked };
  }
  const section = basename(file, extname(file)) === 'package' ? 'tsconfigure' : undefined;
  const whole = JSON_EXTENSIONS.includes(extension)
    ? (await import('./json.ts')).readJson(source, file, warn, section)
    : (await import('./yaml.ts')).readYaml(source, file);
  const found = whole && section ? nodeAt(whole, [section]) : whole;
  const isEmpty = !found || (found.kind === 'scalar' && found.meaning === null);
  const root: ConfigNode = isEmpty ? { kind: 'map', place: { file, line: 1 }, entries: new Map() } : found;
  return { root, checked: checkData(root) };
}

export async function loadConfig(file: string): Promise<LoadedConfig> {
  const extensions = [...JSON_EXTENSIONS, ...YAML_EXTENSIONS, ...CODE_EXTENSIONS];
  if (!extensions.includes(extname(file).toLowerCase())) {
    fail(`${file} does not end as a config file does`, { remedy: `Use one of ${extensions.join(' ')}.` });
  }
  const source = readText(file) ?? '';
  if (source.trim() === '') fail(`the config file ${file} is empty`, { remedy: 'Give it settings, or remove it.' });
  const warnings: Diagnostic[] = [];
  const { root, checked } = await read(source, file, (warning) => warnings.push(warning)).catch((error: unknown) => {
    if (error instanceof RangeError) fail(`the config file ${file} is nested too deep`);
    throw error;
  });
  const faults = checked.error?.issues.flatMap((issue) => faultsOf(issue, root)) ?? [];
  const [first, ...others] = faults.sort((one, other) => (one.place?.line ?? 0) - (other.place?.line ?? 0));
  if (first) throw new DiagnosticError(first, others);
  if (JSON.stringify(checked.data).includes(UNDECODABLE)) {
    const value = scalarsIn(root).find(({ text }) => text.includes(UNDECODABLE));
    const place = value?.place ?? placeFinder(file, source)(Math.max(0, source.lastIndexOf(UNDECODABLE)));
    fail('a value in the config file is not UTF-8 or UTF-16', { place, remedy: 'Save it as UTF-8.' });
  }
  return { config: checked.data ?? {}, root, warnings };
}
