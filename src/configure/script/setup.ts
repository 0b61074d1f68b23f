/** Reads the `meson setup` command line that a script ends in. */
import type { Cause, CauseId } from '../../graph/causes.ts';
import { fail } from '../../host/diagnostics.ts';
import { realPath } from '../../host/files.ts';
import { resolve } from '../../host/paths.ts';
import { BUILTIN_OPTIONS } from '../../meson/options/builtin.ts';
import type { OptionOrigin, OptionSetting } from '../../meson/options/types.ts';
import { unescapeCharacters } from '../../shell/bytes.ts';
import type { Tracer } from '../../shell/tracer.ts';
import type { ProgramCall } from '../../shell/types.ts';
import type { StageContext } from '../context.ts';
import { splitFlag } from '../flags/flag-table.ts';

export interface Setup {
  readonly options: OptionSetting[];
  readonly crossFiles: string[];
  readonly nativeFiles: string[];
}

type Word = ProgramCall['args'][number];

/** Every run starts afresh, so these change nothing. */
const FRESH_START = ['--wipe', '--reconfigure', '--clearcache'];

/** Scripts gather many options in one variable. This is the assignment that put one in. */
function assignmentOf({ value }: Word, { values, causes }: Tracer): CauseId | undefined {
  if (!value.startsWith('-D')) return undefined;
  for (const [cause, text] of values) {
    if (text.includes(value) && !/^(?:opt|arg)$/.test(causes?.all[cause]?.text ?? '')) return cause;
  }
  return undefined;
}

/** The flag that a value comes straight from: through assignments, calls and conditions that held, and no probe. */
export function flagBehind(start: readonly CauseId[], all: readonly Cause[]): string | undefined {
  const seen = new Set(start);
  for (const id of seen) {
    const cause = all[id];
    if (cause?.kind === 'flag') return cause.text;
    if (!cause || cause.lookup || (cause.kind === 'condition' && cause.text === 'false')) continue;
    const grounds = cause.because.map((ground) => all[ground]);
    if (grounds.some((ground) => ground?.lookup)) continue;
    // What a list held before says nothing of the word that was added to it.
    const isEarlierValue = (index: number): boolean =>
      cause.unless === undefined && grounds[index]?.text === cause.text;
    for (const [index, ground] of cause.because.entries()) if (!isEarlierValue(index)) seen.add(ground);
    if (cause.under !== undefined) seen.add(cause.under);
  }
  return undefined;
}

function originOf(
  key: string,
  word: Word,
  call: ProgramCall,
  { settings }: StageContext,
  tracer: Tracer,
): OptionOrigin {
  const all = tracer.causes?.all ?? [];
  const added = word.causes.length === 0 ? assignmentOf(word, tracer) : undefined;
  const because = added === undefined ? word.causes : [added];
  const place = all[because.at(-1) ?? -1]?.place ?? call.place;
  const cause = tracer.causes?.add({
    kind: 'assignment',
    text: `-D${key}`,
    place: added === undefined ? call.place : place,
    because,
  });
  const flag = flagBehind(because, all) ?? settings.flags.last(key)?.text;
  return flag ? { ...settings.originOf(flag), cause } : { kind: 'configure', text: "the tree's script", place, cause };
}

export function readSetup(call: ProgramCall, context: StageContext, tracer: Tracer): Setup {
  const { place } = call;
  const setup: Setup = { options: [], crossFiles: [], nativeFiles: [] };
  const pathOf = (name: string): string => resolve(unescapeCharacters(call.cwd), name);
  const words = call.args.slice(call.args.findIndex(({ value }) => value === 'setup') + 1);
  const directories: string[] = [];
  for (let word = words.shift(); word; word = words.shift()) {
    const text = unescapeCharacters(word.value);
    const { head, value: joined } = splitFlag(text);
    let source = word;
    const operand = (): string => {
      source = words.shift() ?? fail(`configure gives Meson ${head} without a value`, { place });
      return unescapeCharacters(source.value);
    };
    const set = (key: string, value: string): void => {
      setup.options.push({ key, value, origin: originOf(key, source, call, context, tracer) });
    };
    const name = head === '--warnlevel' ? 'warning_level' : head.slice(2).replaceAll('-', '_');
    const builtin = head.startsWith('--') ? BUILTIN_OPTIONS.find((option) => option.name === name) : undefined;
    if (text.startsWith('-D')) {
      const { head: key, value } = splitFlag(text.slice(2) || operand());
      set(key, value ?? fail(`configure gives Meson -D${key} without a value`, { place }));
    } else if (head === '--cross-file') setup.crossFiles.push(pathOf(joined ?? operand()));
    else if (head === '--native-file') setup.nativeFiles.push(pathOf(joined ?? operand()));
    else if (builtin) set(name, joined ?? (builtin.type === 'boolean' ? 'true' : operand()));
    else if (!text.startsWith('-')) directories.push(realPath(pathOf(text)));
    else if (!FRESH_START.includes(text))
      fail(`configure gives Meson ${head}, which tsconfigure does not take`, { place });
  }
  const expected = [context.session.buildDir, context.tree.sourceDir];
  if (directories.length === 1) directories.push(realPath(pathOf('.')));
  if (directories.toSorted().join('\n') !== expected.toSorted().join('\n')) {
    fail(
      `configure runs Meson on ${directories.join(' and ') || 'no directory'}, and not on ${expected.join(' and ')}`,
      { place },
    );
  }
  return setup;
}

/** `-D` wins over what the script decides, and loses only to a later flag for the same option. */
export function withDefinitions(
  handed: readonly OptionSetting[],
  { settings }: StageContext,
  args: readonly string[],
): OptionSetting[] {
  const position = ({ origin }: OptionSetting): number =>
    origin.kind === 'configure' ? -1 : args.lastIndexOf(origin.text);
  const isDefinition = (option: OptionSetting): boolean =>
    settings.options.some(({ key, value }) => key === option.key && value === option.value);
  const own = handed.filter((option) => !isDefinition(option));
  const standing = settings.options.filter(
    (definition) => !own.some((option) => option.key === definition.key && position(option) > position(definition)),
  );
  return [...own, ...standing];
}
