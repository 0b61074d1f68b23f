/** Takes the flags that steer one run out of a command line. What is left describes the configuration. */
import { HOST_TOOLS, SCRIPT_VARIABLES } from '../../../build-defs/hosts.ts';
import { failUsage } from '../../host/diagnostics.ts';
import { expandHome } from '../../host/paths.ts';
import { flagsOfScope, type GivenFlag, GivenFlags, matchFlag } from './flag-table.ts';

export interface RunFlags {
  readonly help: boolean;
  readonly version: boolean;
  readonly sourcePath: string | undefined;
  readonly buildDir: string | undefined;
  readonly jobs: number | undefined;
  readonly noCache: boolean;
  readonly json: boolean;
  readonly profile: string | undefined;
}

const COMPILER_VARIABLES = ['CC', 'CXX', 'OBJC', 'OBJCXX', 'CC_LD', 'CXX_LD', 'OBJC_LD', 'AR', 'PKG_CONFIG'];
const FLAG_VARIABLES = ['CFLAGS', 'CPPFLAGS', 'CXXFLAGS', 'OBJCFLAGS', 'OBJCXXFLAGS', 'LDFLAGS', 'PKG_CONFIG_PATH'];

/** The variables that decide a configuration. Configuring again uses the values of the first run. */
export const PRESERVED_VARIABLES: readonly string[] = [
  ...new Set([
    ...[...COMPILER_VARIABLES, ...FLAG_VARIABLES].flatMap((name) => [name, `${name}_FOR_BUILD`]),
    ...Object.values(HOST_TOOLS),
    ...SCRIPT_VARIABLES,
    ...['CCAS', 'CPP', 'MAKE', 'NINJA', 'PYTHON', 'PATH', 'LD_LIBRARY_PATH'],
    ...['PKG_CONFIG_LIBDIR', 'PKG_CONFIG_SYSROOT_DIR', 'LIBGCRYPT_CONFIG'],
  ]),
].sort();

/** The config file's own flags are read before this, and pass through. */
const CONFIG_FILE_FLAGS = ['--preset', '--config', '--no-config'];

/** Joins `--flag VALUE` into `--flag=VALUE`, and `-D NAME=VALUE` into one word. Empty words are dropped. */
export function joinValues(args: readonly string[]): string[] {
  const valued = flagsOfScope('run', 'project', 'emulator').filter(({ value }) => value !== undefined);
  const words: string[] = [];
  const pending = args.filter((word) => word !== '');
  for (let word = pending.shift(); word !== undefined; word = pending.shift()) {
    const spec = valued.find(({ name, short }) => word === name || word === short);
    if (!spec) {
      words.push(word.replace(/^-j(?=\d)/, '--jobs='));
      continue;
    }
    const value = pending[0]?.startsWith('--') ? undefined : pending.shift();
    const joint = spec.name === '-D' ? '-D' : `${spec.name}=`;
    if (value === undefined) failUsage(`${word} needs a value`, { remedy: `Write ${joint}${spec.value}.` });
    words.push(joint + value);
  }
  return words;
}

export function parseCommandLine(words: readonly string[]): { run: RunFlags; args: string[] } {
  const specs = flagsOfScope('run').filter(({ name }) => !CONFIG_FILE_FLAGS.includes(name));
  const given: GivenFlag[] = [];
  const args: string[] = [];
  for (const word of joinValues(words)) {
    const flag = matchFlag(word, specs);
    if (flag?.value === '') failUsage(`${word} needs a value`, { remedy: `Write ${word}${flag.spec.value}.` });
    if (flag) given.push(flag);
    else if (word !== '--skip-meson') args.push(word);
  }
  const flags = new GivenFlags(given);
  const jobs = flags.value('--jobs');
  if (jobs !== undefined && !/^[1-9]\d{0,3}$/.test(jobs)) {
    failUsage(`--jobs needs a whole number from 1 to 9999, not "${jobs}"`);
  }
  const path = (name: string): string | undefined => {
    const value = flags.value(name);
    return value && expandHome(value);
  };
  const run: RunFlags = {
    help: flags.has('--help'),
    version: flags.has('--version'),
    sourcePath: path('--source-path'),
    buildDir: path('--build-dir'),
    jobs: jobs === undefined ? undefined : Number(jobs),
    noCache: flags.has('--no-cache'),
    json: flags.has('--json'),
    profile: path('--profile'),
  };
  return { run, args };
}
