/** Reads the `meson setup` command line that a script ends in. */
import { fail } from '../../host/diagnostics.ts';
import { realPath } from '../../host/files.ts';
import { resolve } from '../../host/paths.ts';
import { BUILTIN_OPTIONS } from '../../meson/options/builtin.ts';
import type { OptionOrigin, OptionSetting } from '../../meson/options/types.ts';
import { unescapeCharacters } from '../../shell/bytes.ts';
import type { ProgramCall } from '../../shell/types.ts';
import type { StageContext } from '../context.ts';
import { splitFlag } from '../flags/flag-table.ts';
import { gatheredBy, placeOfWord, setterOfPart, setterOfWord } from './history/origins.ts';
import type { Runner } from './runner.ts';

export interface Setup {
  readonly options: OptionSetting[];
  readonly crossFiles: string[];
  readonly nativeFiles: string[];
}

type Word = ProgramCall['args'][number];

/** Every run starts afresh, so these change nothing. */
const FRESH_START = ['--wipe', '--reconfigure', '--clearcache'];

/** Records why the script hands over an option, and says who set it. `start` is how its word begins. */
function originReader(call: ProgramCall, { settings }: StageContext, { history, tracer }: Runner) {
  const seen = new Map<string, number>();
  return (key: string, start: string, word: Word): OptionOrigin => {
    const count = seen.get(start) ?? 0;
    const parts = word.causes.length === 0 ? gatheredBy(history, tracer.under, start) : [];
    const part = parts[count] ?? parts.at(-1);
    if (part !== undefined) seen.set(start, count + 1);
    const setting = part === undefined ? { because: word.causes } : { because: [part], detail: start };
    tracer.causes?.add({ kind: 'setting', text: key, place: call.place, ...setting });
    const setter = part === undefined ? setterOfWord(history, word.causes) : setterOfPart(history, part);
    if (setter?.kind === 'flag') return settings.originOf(setter.text);
    if (setter) return { kind: 'environment', text: setter.text };
    const place = part === undefined ? placeOfWord(history, word.causes) : history.placeOf(part);
    return { kind: 'configure', text: "the tree's script", place: place ?? call.place };
  };
}

export function readSetup(call: ProgramCall, context: StageContext, runner: Runner): Setup {
  const originOf = originReader(call, context, runner);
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
      setup.options.push({ key, value, origin: originOf(key, joined === undefined ? head : `${head}=`, source) });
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
  const { causes } = runner.tracer;
  if (causes) causes.fromScript = causes.all.length;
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
