/**
 * Finds where a fork's script alters what every script does: the compiler's flags, the machine file, the options for
 * Meson and the files written. It works on lines, since it runs for every tree and must cost next to nothing.
 */
import {
  CPU_FLAG,
  MACHINE_KEYS,
  PASSED_OPTIONS,
  STAGE_DEFAULTS,
  STAGE_FILES,
  STAGE_WORDS,
} from '../../../build-defs/checks/frame.ts';
import type { Diagnostic } from '../../host/diagnostics.ts';
import type { Environment } from '../../host/environment.ts';
import { DECLARE_REMEDY } from './detect.ts';

export interface Alteration {
  /** The field of a check that can do the same. */
  readonly field: 'adds' | 'machineFile' | 'options' | 'files';
  /** The list, entry, option or file. */
  readonly name: string;
  /** What is added to it, if it is known otherwise. */
  readonly words: readonly string[];
  readonly line: number;
}

interface MachineEntry {
  readonly section: string;
  readonly key: string;
  readonly value: string;
  readonly line: number;
}

interface Line {
  readonly text: string;
  readonly line: number;
}

const RELEVANT = /[<>]|FLAGS|cc=|cxx=|meson|^\s*(?:\.|source)\s/;
const INTO_MACHINE_FILE = />>?\s*"?(?:\$\{?(?:cross|native)\b|config-meson\.)/;
const REDIRECTION = /(?:^|\s)>>?\s*"?((?!\/dev\/|\$\{?TMP)[\w$./{}-]+)/;

const lineAt = (script: string, index: number): number => script.slice(0, index).split('\n').length;

/** The lines that may matter, continued ones joined. Of here-documents, only those for a machine file count. */
function linesOf(script: string): Line[] {
  const all = script.split('\n');
  const lines: Line[] = [];
  for (let at = 0; at < all.length; at++) {
    const line = at + 1;
    let text = all[at] ?? '';
    if (/^\s*(?:#|$)/.test(text)) continue;
    while (text.endsWith('\\')) text = `${text.slice(0, -1)}${all[++at] ?? ''}`;
    if (!RELEVANT.test(text)) continue;
    lines.push({ text, line });
    const end = /<<-?\s*["'\\]?([A-Za-z_]\w*)/.exec(text)?.[1];
    if (end === undefined) continue;
    while (++at < all.length && all[at]?.trim() !== end)
      if (INTO_MACHINE_FILE.test(text)) lines.push({ text: `echo "${all[at]}" >> $cross`, line: at + 1 });
  }
  return lines;
}

function entriesOf(lines: readonly Line[]): MachineEntry[] {
  let section = '';
  return lines.flatMap(({ text, line }) => {
    if (!INTO_MACHINE_FILE.test(text)) return [];
    const written = /\b(?:echo|printf)\s+["']?(.*?)["']?\s*>>?[^>]*$/.exec(text)?.[1] ?? '';
    section = /^\[([\w :-]+)\]/.exec(written)?.[1] ?? section;
    const [, key, value = ''] = /^([\w-]+)\s*=\s*(.*)/.exec(written) ?? [];
    return key === undefined ? [] : { section, key, value, line };
  });
}

/** The flags, variables and commands in a value, each variable as `$NAME` and each command as `$(NAME)`. */
function wordsOf(value: string): string[] {
  const found = value.matchAll(/(?:\$\(|`)([\w$.-]*)|\$\{?(\w+)|(?<=^|[\s"'[])-[^\s"'`;)\]]+/g);
  return Array.from(found, ([flag, command, name]) =>
    command === undefined ? (name ? `$${name}` : flag) : `$(${command})`,
  ).filter((word) => word !== '$(meson_quote)');
}

export const isCompilerKey = (key: string): boolean => /^(?:c|cpp|objc)(?:(?:_link)?_args)?$/.test(key);

/** For each variable of the script that reaches a compiler through the machine file, its entries as `SECTION.KEY`. */
function listsOf(entries: readonly MachineEntry[]): Map<string, Set<string>> {
  const lists = new Map<string, Set<string>>();
  for (const { section, key, value } of entries.filter((entry) => isCompilerKey(entry.key))) {
    for (const name of wordsOf(value).flatMap((word) => /^\$(\w+)$/.exec(word)?.[1] ?? []))
      lists.set(name, (lists.get(name) ?? new Set<string>()).add(`${section}.${key}`));
  }
  return lists;
}

export const machineLists = (script: string): Map<string, Set<string>> => listsOf(entriesOf(linesOf(script)));

function inMachineFile({ section, key, value, line }: MachineEntry): Alteration[] {
  const words = isCompilerKey(key) ? wordsOf(value).filter((word) => !STAGE_WORDS.has(word)) : [];
  if (MACHINE_KEYS.has(key) && words.length === 0) return [];
  return MACHINE_KEYS.has(key) || !section.endsWith('options')
    ? [{ field: 'machineFile', name: `${section}.${key}`, words, line }]
    : [{ field: 'options', name: key, words, line }];
}

function inLists({ text, line }: Line, lists: ReadonlyMap<string, unknown>): Alteration[] {
  const found: Alteration[] = [];
  const add = (name: string, words: readonly string[]): void => {
    const unknown = words.filter((word) => !STAGE_WORDS.has(word) && !(name === 'CPU_CFLAGS' && CPU_FLAG.test(word)));
    if (unknown.length > 0) found.push({ field: 'adds', name, words: unknown, line });
  };
  const [, written, value = ''] =
    /\becho\s+"(\w*(?:FLAGS|LIBS|INCLUDES))\s*\+?=(.*)"\s*>>\s*"?\$\{?config_host_mak/.exec(text) ?? [];
  if (written)
    add(
      written,
      wordsOf(value).filter((word) => word.startsWith('-')),
    );
  if (/^\s*echo\b/.test(text)) return found;
  for (const [, name = '', assigned = ''] of text.matchAll(
    /(?:^|[\s;)])(\w+)\+?=("(?:\$\([^)]*\)|[^"])*"|'[^']*'|\$\([^)]*\)|[^\s;]*)/g,
  ))
    if (lists.has(name) && STAGE_WORDS.has(`$${name}`)) add(name, wordsOf(assigned));
  const [, list = '', rest = ''] = /\badd_to\s+(\w+)\s(.*)/.exec(text) ?? [];
  if (lists.has(list)) add(list, wordsOf(rest));
  return found;
}

function inOptions({ text, line }: Line): Alteration[] {
  const [, callee, rest] =
    /\b(meson_option_(?:add|parse)\s|meson_options=|run_meson\s|meson"? setup\s)(.*)/.exec(text) ?? [];
  if (rest === undefined) return [];
  const settings = rest.matchAll(/(?<=^|[\s"'])(-D|--)([\w:.-]+)(?:=["']?([^\s"';]*))?/g);
  return Array.from(settings).flatMap(([, prefix, spelt = '', value]) => {
    const isFlag = callee?.startsWith('meson_option_parse');
    const name = (isFlag ? spelt.replace(/^(?:en|dis)able-/, '') : spelt).replaceAll('-', '_');
    const whole = isFlag
      ? `${prefix}${spelt}`
      : value === undefined || value.startsWith('$')
        ? name
        : `${name}=${value}`;
    return PASSED_OPTIONS.has(whole) ? [] : { field: 'options' as const, name, words: [], line };
  });
}

function inFiles({ text, line }: Line): Alteration[] {
  if (STAGE_FILES.has(text.slice(text.indexOf('>')).replace(/^>+ */, ''))) return [];
  const unquoted = text.replace(/(?<![>.]\s*)("[^"]*"|'[^']*')|"[^"]*"/g, (all, quoted) => (quoted ? '' : all));
  const path = REDIRECTION.exec(unquoted)?.[1] ?? /^\s*(?:\.|source)\s+(\S+)/.exec(text)?.[1];
  const name = path?.replace(/["{}]/g, '');
  return name === undefined || STAGE_FILES.has(name) ? [] : [{ field: 'files', name, words: [], line }];
}

function findAlterations(script: string): Alteration[] {
  const lines = linesOf(script);
  const entries = entriesOf(lines);
  const lists = listsOf(entries);
  const found = entries.flatMap(inMachineFile);
  for (const line of lines) {
    if (/FLAGS|LIBS|INCLUDES|cc=|cxx=/.test(line.text)) found.push(...inLists(line, lists));
    if (line.text.includes('meson')) found.push(...inOptions(line));
    if (/>|^\s*(?:\.|source)\s/.test(line.text)) found.push(...inFiles(line));
  }
  return found.sort((a, b) => a.line - b.line);
}

function describeAlteration({ field, name, words, line }: Alteration, file: string): Diagnostic {
  const subject = {
    adds: name,
    machineFile: `${name} of the machine file`,
    options: `the option ${name}`,
    files: name,
  };
  const deed = words.length > 0 ? `add ${words.join(' ')} to` : field === 'files' ? 'use the file' : 'set';
  return {
    message: `this tree's configure may ${deed} ${subject[field]}, which tsconfigure does not know and leaves out`,
    place: { file, line },
    remedy: `${DECLARE_REMEDY} The field is "${field}".`,
  };
}

/** A warning for each alteration that is not made in some other way. */
export function alterationsOf(
  { text, file }: { readonly text: string; readonly file: string },
  isMade: (alteration: Alteration) => boolean = () => false,
): Diagnostic[] {
  return findAlterations(text).flatMap((alteration) =>
    isMade(alteration) ? [] : describeAlteration(alteration, file),
  );
}

/** Variables that the script exports to Meson and the tools. One that the environment has is taken as settled. */
export function exportedVariables(script: string, file: string, env: Environment): Diagnostic[] {
  return Array.from(script.matchAll(/^[ \t]*export +([A-Z]\w*)/gm)).flatMap(({ 1: name = '', index }) => {
    if (name.startsWith('CCACHE_') || env[name] !== undefined) return [];
    return {
      message: `this tree's configure may export ${name}, which tsconfigure leaves unset`,
      place: { file, line: lineAt(script, index) },
      remedy: `Set ${name} in the environment.`,
    };
  });
}

/** For a script that leaves its checks to Meson, and whose tables are not read. A flag that is given settles it. */
export function changedDefaults(script: string, file: string, args: readonly string[]): Diagnostic[] {
  return Array.from(script.matchAll(/^(\w+)="?([\w, -]*|\$\w+)"?[ \t]*(?:#.*)?$/gm)).flatMap((match) => {
    const [, name = '', value = ''] = match;
    const [usual = value, ...flags] = STAGE_DEFAULTS.get(name) ?? [];
    if (value.trim() === usual || args.some((arg) => flags.includes(arg.replace(/=.*/s, '')))) return [];
    return {
      message: `this tree's configure sets ${name}=${value}, a default that tsconfigure does not follow`,
      place: { file, line: lineAt(script, match.index) },
      remedy: `Pass ${flags.join(' or ')}, on the command line or in tsconfigure.config.json.`,
    };
  });
}
