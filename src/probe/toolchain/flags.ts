/** What a flag means for the inputs of a run. */
import { cpus } from 'node:os';
import { isDirectory } from '../../host/files.ts';
import { isAbsolute, resolve } from '../../host/paths.ts';
import { content, type Input, presence } from '../cache/stamps.ts';

const CHOOSES_TOOLCHAIN =
  /^(?:-m(?:16|31|32|x32|64)$|-m(?:abi|float-abi)=|-nostd(?:lib)?inc|--?(?:stdlib|specs|gcc-toolchain|gcc-install-dir|target)=|--sysroot|-isysroot|-B|-resource-dir|--config|-target$|-arch$)/;
const CHOOSES_LINKER = /^(?:-fuse-ld=|--ld-path=)/;
const VALUE_FOLLOWS = /^(?:--sysroot|-isysroot|-B|-resource-dir|--config|-target|-arch)$/;

/** Flags that read further flags or files in ways that are not followed. */
const UNTRACEABLE =
  /^(?:@|-Wl,@|-wrapper$|-iprefix|-iwith|-fmodules|-ivfsoverlay|-Wp,.*-[Ii]|-Xpreprocessor$|-Xclang$|-M|-[IL]=|-[IL]\$)/;
const NAMES_PATH = /^(?:-I|-L|-F|-B|-T|-isystem|-iquote|-idirafter|-isysroot|-include|-imacros)/;

/** The flags that make the driver use other programs or built-in directories. */
export function toolchainFlags(args: readonly string[], step: 'compile' | 'link'): string[] {
  return args.filter(
    (arg, index) =>
      CHOOSES_TOOLCHAIN.test(arg) ||
      VALUE_FOLLOWS.test(args[index - 1] ?? '') ||
      (step === 'link' && CHOOSES_LINKER.test(arg)),
  );
}

/** Every part of a flag that may be a path: `-Wl,--version-script=x` names a file too. */
function possiblePaths(arg: string): string[] {
  if (!arg.startsWith('-')) return [arg];
  if (NAMES_PATH.test(arg)) return [arg.replace(NAMES_PATH, '')].filter(Boolean);
  if (/^-(?:[DUmO]|std=|W(?![al],))/.test(arg)) return [];
  const parts = arg.split(/[,=]/).slice(1);
  return parts.map((part) => part.replace(NAMES_PATH, '')).filter((part) => /^[^-].*[./]|^[./]/.test(part));
}

/** The files that flags name. Relative ones count only if the process runs in a directory of the user's. */
export function flagInputs(args: readonly string[], cwd: string | undefined): Input[] | undefined {
  if (args.some((arg) => UNTRACEABLE.test(arg))) return undefined;
  return args.flatMap(possiblePaths).flatMap((name) => {
    if (cwd === undefined && !isAbsolute(name)) return [];
    const path = resolve(cwd ?? '', name);
    return isDirectory(path) ? presence(path) : content(path);
  });
}

/** What else the meaning of these flags depends on, for a cache key. */
export function flagIdentity(args: readonly string[], cwd: string | undefined): unknown {
  const relative = cwd !== undefined && args.flatMap(possiblePaths).some((name) => !isAbsolute(name));
  return [relative ? cwd : '', args.some((arg) => arg.endsWith('=native')) ? cpus()[0]?.model : ''];
}
