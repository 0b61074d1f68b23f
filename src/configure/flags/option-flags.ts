/** The flags that stand for the options of a tree without a script. */
import type { Inputs } from '../../host/inputs.ts';
import { BUILTIN_OPTIONS } from '../../meson/options/builtin.ts';
import { readOptionDeclarations } from '../../meson/options/option-file.ts';
import type { OptionDeclaration } from '../../meson/options/types.ts';
import type { Tree } from '../tree.ts';

interface OptionFlag {
  readonly option: string;
  /** What a flag without a value of its own sets the option to. */
  readonly fixed?: string;
}

export interface OptionFlags {
  /** By spelling. One that takes a value ends in `=`. */
  readonly flags: ReadonlyMap<string, OptionFlag>;
  /** Their part of `--help`. */
  help(): string[];
}

export const NO_OPTION_FLAGS: OptionFlags = { flags: new Map(), help: () => [] };

const dashed = (name: string): string => name.replaceAll('_', '-');

/** A line of `--help`. A long flag gets a line of its own. */
export function helpLine(flag: string, text: string): string {
  return flag.length > 26 ? `  ${flag}\n${' '.repeat(30)}${text}` : `  ${flag.padEnd(26)}  ${text}`.trimEnd();
}

/** The values that `--enable-` and `--disable-` give, if the option can be switched. */
function statesOf({ type, choices = [] }: OptionDeclaration): readonly [string, string] | undefined {
  if (type === 'boolean') return ['true', 'false'];
  if (type === 'feature') return ['enabled', 'disabled'];
  const pairs = [
    ['enabled', 'disabled'],
    ['true', 'false'],
    ['yes', 'no'],
    ['on', 'off'],
  ] as const;
  return type === 'combo' ? pairs.find((pair) => pair.every((state) => choices.includes(state))) : undefined;
}

/** An option named `enable_foo` is switched by `--enable-foo`. */
const switchName = (name: string): string => dashed(name).replace(/^enable-/, '');

function describe(declaration: OptionDeclaration): string {
  const { name, type, description, choices, default: value } = declaration;
  const switched = type !== 'combo' && statesOf(declaration);
  const flag = switched
    ? `--${value === true || value === 'enabled' ? 'disable' : 'enable'}-${switchName(name)}`
    : `--${dashed(name)}=VALUE`;
  const among = !switched && choices?.length ? ` (${choices.join(', ')})` : '';
  return helpLine(flag, `${description}${among} [${value}]`.trimStart());
}

function fromDeclarations(own: readonly OptionDeclaration[], builtin: readonly OptionDeclaration[]): OptionFlags {
  const flags = new Map<string, OptionFlag>();
  for (const declaration of [...builtin, ...own]) {
    const option = declaration.name;
    const states = statesOf(declaration);
    for (const name of new Set([option, dashed(option)])) flags.set(`--${name}=`, { option });
    if (declaration.type === 'boolean' && !own.includes(declaration))
      flags.set(`--${dashed(option)}`, { option, fixed: 'true' });
    if (!states) continue;
    for (const name of new Set([option, dashed(option), switchName(option)])) {
      flags.set(`--enable-${name}`, { option, fixed: states[0] });
      flags.set(`--disable-${name}`, { option, fixed: states[1] });
    }
  }
  return { flags, help: () => own.map(describe) };
}

export function readOptionFlags(tree: Tree, inputs: Inputs): OptionFlags {
  const { flags, help } = fromDeclarations(readOptionDeclarations(tree.sourceDir, inputs), BUILTIN_OPTIONS);
  return { flags: new Map([...flags, ['--warnlevel=', { option: 'warning_level' }]]), help };
}
