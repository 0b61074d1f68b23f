/** Reads a config file through cosmiconfig, and checks what it holds. */

import { cosmiconfig, defaultLoaders, type Loader } from 'cosmiconfig';
import type { z } from 'zod';
import { type Diagnostic, DiagnosticError, fail, type Place } from '../host/diagnostics.ts';
import { readText } from '../host/files.ts';
import { extname } from '../host/paths.ts';
import { didYouMean } from '../host/suggest.ts';
import { escapeRegExp, UNDECODABLE } from '../host/text.ts';
import { configSchema, presetSchema } from './schema.ts';
import { type Config, defineConfig } from './types.ts';

const CODE_EXTENSIONS = ['.ts', '.mts', '.cts', '.js', '.mjs', '.cjs'];

/** Needs no TypeScript compiler, and `tsconfigure` can be imported wherever it is installed. */
const runCode: Loader = async (file, source) => {
  const { createJiti } = await import('jiti');
  const virtualModules = { tsconfigure: { defineConfig } };
  const jiti = createJiti(file, { virtualModules, fsCache: false, moduleCache: false, interopDefault: false });
  const exported = (await jiti.evalModule(source, { filename: file, async: true, forceTranspile: true })) as {
    default?: unknown;
  } | null;
  return exported?.default ?? exported;
};

const placeAt = (file: string, source: string, offset: number): Place => {
  const lines = source.slice(0, offset).split('\n');
  return { file, line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1 };
};

/** Node names no position for a stray token, but a part of the text fails in the same way once it holds the token. */
function lineOfStrayToken(source: string): number {
  const holdsToken = (text: string): boolean => {
    try {
      JSON.parse(text);
      return false;
    } catch (error) {
      return String(error).includes('Unexpected token');
    }
  };
  return source.split('\n').findIndex((_, index, lines) => holdsToken(lines.slice(0, index + 1).join('\n'))) + 1;
}

/** Each parser says where in its own way. */
function syntaxFault(error: unknown, file: string, source: string): Diagnostic {
  const { message = String(error), mark } = Object(error) as { message?: string; mark?: { position: number } };
  const offset = mark?.position ?? Number(/at position (\d+)/.exec(message)?.[1]);
  const named = Number(message.split(`${file}:`)[1]?.match(/^\d+/)?.[0]);
  const line = /\.json$/i.test(file) ? lineOfStrayToken(source) : named;
  const [reason] = message.replace(/^YAML Error in .*:\n/, '').split(/\n| in JSON at|, (?:\.\.\.)?"/);
  const place = offset >= 0 ? placeAt(file, source, offset) : line > 0 ? { file, line } : undefined;
  return { message: `cannot load ${place ? 'the config file' : file}: ${reason?.trim()}`, place };
}

/** The parsers keep no positions, so this follows the keys through the text. */
function placeOfKeys(path: readonly PropertyKey[], file: string, source: string): Place {
  let offset = 0;
  for (const key of path.filter((step) => typeof step === 'string')) {
    const found = source.slice(offset).search(new RegExp(`(?<![\\w-])${escapeRegExp(key)}['"]?\\s*:`));
    offset += Math.max(found, 0);
  }
  return placeAt(file, source, offset);
}

function faultsOf(issue: z.core.$ZodIssue, file: string, source: string): Diagnostic[] {
  const nameOf = (path: readonly PropertyKey[]) => path.map(String).join('.') || 'the config file';
  if (issue.code !== 'unrecognized_keys') {
    const message = `${nameOf(issue.path)}: ${issue.message.replace(/^Invalid input: /, '')}`;
    return [{ message, place: placeOfKeys(issue.path, file, source) }];
  }
  const known = Object.keys((issue.path.length === 0 ? configSchema : presetSchema).shape);
  return issue.keys.map((key) => ({
    message: `${nameOf(issue.path)} has the unknown key "${key}"`,
    place: placeOfKeys([...issue.path, key], file, source),
    remedy: issue.path[0] === 'checks' ? undefined : (didYouMean(key, known) ?? `It takes ${known.join(', ')}.`),
  }));
}

const LOADERS = new Map<string, Loader>([
  ['.json', (_file, source) => JSON.parse(source)],
  ...(['.yaml', '.yml'] as const).map((extension) => [extension, defaultLoaders[extension]] as const),
  ...CODE_EXTENSIONS.map((extension) => [extension, runCode] as const),
]);

export async function loadConfig(file: string): Promise<Config> {
  const extension = extname(file);
  const parse =
    LOADERS.get(extension.toLowerCase()) ??
    fail(`${file} does not end as a config file does`, { remedy: `Use one of ${[...LOADERS.keys()].join(' ')}.` });
  // cosmiconfig reads only UTF-8 without a mark, so the loader gets the text as the other inputs are decoded.
  const source = readText(file) ?? '';
  if (source.trim() === '') fail(`the config file ${file} is empty`, { remedy: 'Give it settings, or remove it.' });
  const loader: Loader = async (path) => {
    const content = await parse(path, source);
    // Ninja would not know of the other file, and its relative paths would start in the wrong place.
    if (Object.hasOwn(Object(content), '$import'))
      throw new Error('$import is not supported; presets can extend presets');
    return content;
  };
  const loaded = await cosmiconfig('tsconfigure', { loaders: { [extension]: loader }, cache: false })
    .load(file)
    .catch((error: unknown) => {
      throw new DiagnosticError(syntaxFault(error, file, source));
    });
  const { data, error } = configSchema.safeParse(loaded?.config ?? {});
  const [first, ...others] = error?.issues.flatMap((issue) => faultsOf(issue, file, source)) ?? [];
  if (first) throw new DiagnosticError(first, others);
  if (JSON.stringify(data).includes(UNDECODABLE)) {
    const place = placeAt(file, source, source.lastIndexOf(UNDECODABLE));
    fail('a value in the config file is not UTF-8 or UTF-16', { place, remedy: 'Save it as UTF-8.' });
  }
  return data ?? {};
}
