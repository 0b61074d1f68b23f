/** A Python interpreter, and what it says about itself. */
import { fail } from '../../../host/diagnostics.ts';
import { readText } from '../../../host/files.ts';
import { dirname } from '../../../host/paths.ts';
import type { HelperRequest, RunResult } from '../../../probe/types.ts';
import { evidenceNotes } from '../../compiler/asking.ts';
import type { Context } from '../../interpreter/context.ts';

export interface Interpreter {
  readonly command: readonly string[];
  readonly path: string;
}

type Paths = Readonly<Record<string, string | undefined>>;

export interface PythonFacts {
  /** `3.11` */
  readonly version: string;
  readonly variables: Readonly<Record<string, string | number | null | undefined>>;
  /** Of the scheme that the system's own packages use. */
  readonly paths: Paths;
  /** The same under an empty prefix. */
  readonly relativePaths: Paths;
  /** Of the default scheme, which in a virtual environment is that environment's. */
  readonly defaultPaths: Paths;
  readonly virtual: boolean;
  /** The endings of an extension module's file, the most specific first. */
  readonly suffixes: readonly string[];
}

// Debian's default scheme points into /usr/local; its packages use deb_system.
const INSPECTION = `
import importlib.machinery, json, sys, sysconfig
scheme = ['deb_system'] if 'deb_system' in sysconfig.get_scheme_names() else []
variables = dict(sysconfig.get_config_vars(), base_prefix=sys.base_prefix)
print(json.dumps(dict(
    version=sysconfig.get_python_version(),
    variables=variables,
    paths=sysconfig.get_paths(*scheme),
    relativePaths=sysconfig.get_paths(*scheme, vars=dict.fromkeys(['base', 'platbase', 'installed_base'], '')),
    defaultPaths=sysconfig.get_paths(),
    virtual=sys.prefix != sys.base_prefix,
    suffixes=importlib.machinery.EXTENSION_SUFFIXES,
)))
`;

export function locatePython(context: Context, name: string, ...args: readonly string[]): Interpreter | undefined {
  const path = context.probes.findProgram(name);
  return path ? { command: [path, ...args], path } : undefined;
}

const environmentFile = ({ path }: Interpreter): string => `${dirname(dirname(path))}/pyvenv.cfg`;

function parseFacts({ status, stdout }: RunResult): PythonFacts | undefined {
  const line = status === 0 ? /^\{"version".*\}\r?$/m.exec(stdout)?.[0] : undefined;
  return line === undefined ? undefined : JSON.parse(line);
}

async function ask(context: Context, python: Interpreter) {
  const inputs: HelperRequest['inputs'] = {
    files: [environmentFile(python)],
    python: true,
  };
  const result = await context.probes.runHelper({ command: [...python.command, '-c', INSPECTION], inputs });
  return { facts: parseFacts(result), notes: evidenceNotes({ command: [], output: result.stderr }) };
}

export async function inspectPython(context: Context, python: Interpreter): Promise<PythonFacts> {
  const { facts, notes } = await ask(context, python);
  return facts ?? fail(`${python.path} is not a working Python 3`, { notes });
}

/** Undefined if it is no working Python 3. A virtual environment has it on file, which saves starting Python. */
export async function languageVersion(context: Context, python: Interpreter): Promise<string | undefined> {
  const recorded = /^version(?:_info)? *= *(\d+\.\d+)/m.exec(readText(environmentFile(python)) ?? '')?.[1];
  return recorded ?? (await ask(context, python)).facts?.version;
}
