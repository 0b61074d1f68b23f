/** Finds Sphinx, and tries it on an empty manual with the tree's own configuration. */

import type { Diagnostic } from '../../host/diagnostics.ts';
import { isDirectory, listDirectory } from '../../host/files.ts';
import { findOnPath } from '../../host/path-search.ts';
import { join } from '../../host/paths.ts';
import { joinWords } from '../../host/shell-words.ts';
import type { HelperRequest, Probes } from '../../probe/types.ts';
import { commandOf, type StageContext } from '../context.ts';
import type { Command } from '../toolchain/tools.ts';
import { oldestPythonIn, type Python, pythonBehind } from './python.ts';
import { isAtLeast } from './versions.ts';

export interface Sphinx {
  readonly command: Command;
  /** Unknown for a wrapper script or a binary. */
  readonly python: Python | undefined;
}

export interface Trial {
  /** What `--version` printed. */
  readonly version: string;
  readonly fault: Diagnostic | undefined;
}

const THEME = 'sphinx_rtd_theme';
const SPHINX = { kind: 'program', name: 'sphinx-build' } as const;
const NAME_ANOTHER = 'or name another with --sphinx-build=PROGRAM.';

export async function findSphinx(
  { settings, session: { env }, cwd }: StageContext,
  chosenPython: (probes: Probes) => Promise<Python | undefined>,
  probes: Probes,
): Promise<Sphinx | Diagnostic> {
  const named = settings.flags.value('--sphinx-build');
  for (const [name = '', ...args] of named ? [commandOf(named, cwd)] : [['sphinx-build-3'], ['sphinx-build']]) {
    const path = findOnPath(name, env);
    if (path) return { command: [path, ...args], python: await pythonBehind(path, env, probes) };
  }
  if (named) {
    return { message: `Sphinx is not installed: there is no program "${named}"`, remedy: 'Correct --sphinx-build.' };
  }
  const python = await chosenPython(probes);
  const command = python && [...python.command, '-m', 'sphinx'];
  if (command && python.modulePath.some((folder) => isDirectory(join(folder, 'sphinx')))) return { command, python };
  // The module may also come from an archive or an import hook.
  const said = command && (await probes.runHelper({ command: [...command, '--version'], ...dependencies(python) }));
  if (command && said?.status === 0) return { command, python };
  return {
    message: 'Sphinx is not installed: there is no sphinx-build-3, sphinx-build or Python module',
    notes: said ? [{ message: said.stderr.trim() }] : [],
    remedy: `Install it, ${NAME_ANOTHER}`,
    requirement: SPHINX,
  };
}

/** What a run of Sphinx depends on. Nothing is known of a wrapper, so its runs are not cached. */
function dependencies(
  python: Python | undefined,
  files: string[] = [],
  trees: string[] = [],
): Pick<HelperRequest, 'inputs'> {
  if (!python) return {};
  const packages = python.modulePath.flatMap((folder) =>
    listDirectory(folder)
      .filter(
        ({ name }) => /^(sphinx|docutils|jinja2|pygments|alabaster|babel$)/i.test(name) && !/-info$|^babel$/.test(name),
      )
      .map(({ name }) => join(folder, name)),
  );
  const known = [python.executable, ...python.modulePath, ...files];
  return {
    inputs: {
      python: true,
      coverProgram: true,
      knownFailure: 'No module named sphinx\n',
      files: known,
      trees: [...packages, ...trees],
      variables: ['PATH'],
    },
  };
}

/** The last lines of its output that are not part of a traceback. */
function gist(output: string): string {
  const lines = output.split('\n').filter((line) => line.trim() !== '' && !/^(Traceback| {2})/.test(line));
  return lines.slice(-5).join('\n');
}

interface Needs {
  readonly sphinx: string;
  readonly python: string;
}

function needsOf({ tree, session: { inputs } }: StageContext, oldestPython: string | undefined): Needs {
  const read = (name: string): string => inputs.readIfPresent(join(tree.sourceDir, name)) ?? '';
  const configuration = read('docs/conf.py');
  const versions = [
    /^needs_sphinx\s*=\s*['"]([\d.]+)/m.exec(configuration)?.[1] ?? '1.0',
    /^sphinx\s*=.*?accepted\s*=\s*">=([\d.]+)/m.exec(read('pythondeps.toml'))?.[1] ?? '1.0',
  ] as const;
  return {
    sphinx: isAtLeast(...versions) ? versions[0] : versions[1],
    python: oldestPythonIn(configuration) ?? oldestPython ?? '3.0',
  };
}

function faultOf(
  { command, python }: Sphinx,
  needs: Needs,
  banner: string,
  complaint: string | undefined,
): Diagnostic | undefined {
  const program = joinWords(command);
  const words = [banner.trim(), gist(complaint ?? '')].filter(Boolean);
  const notes = [...new Set(words)].map((text) => ({ message: `${program} said: ${text}` }));
  const said = (pattern: RegExp): boolean => pattern.test(complaint ?? '');
  const version = /sphinx\S*(?: \(\S+\))? v?(\d+\.\d[\w.+]*)/i.exec(banner)?.[1];
  if (said(/No module named '?sphinx'?\s*$/m)) {
    return {
      message: `Sphinx is not installed: ${program} lacks its module`,
      notes,
      remedy: `Install it, ${NAME_ANOTHER}`,
      requirement: SPHINX,
    };
  }
  if ((python && !isAtLeast(python.version, needs.python)) || said(/(uses|needs|requires) Python [\d.]+/i)) {
    return {
      message: `Sphinx runs on an old Python${python ? `, ${python.version}` : ''}; this tree needs ${needs.python} or later`,
      notes,
      remedy: `Install Sphinx for a newer Python, ${NAME_ANOTHER}`,
    };
  }
  if ((version && !isAtLeast(version, needs.sphinx)) || said(/needs at least Sphinx/)) {
    const message = `Sphinx ${version ? `${version} ` : ''}is too old; this tree needs ${needs.sphinx} or later`;
    return { message, notes, remedy: `Upgrade it, ${NAME_ANOTHER}` };
  }
  if (complaint === undefined) return undefined;
  if (said(/sphinx_rtd_theme|no theme named/i)) {
    const name = /no theme named '([\w.-]+)'/i.exec(complaint)?.[1] ?? THEME;
    const remedy = 'Install it for the Python that Sphinx runs on.';
    return {
      message: `the Sphinx theme ${name} is missing`,
      notes,
      remedy,
      requirement: { kind: 'python-module', name },
    };
  }
  return { message: "Sphinx fails on this tree's docs/conf.py", notes, remedy: `Repair it, ${NAME_ANOTHER}` };
}

export interface Demands {
  /** A warning is a failure, as it is in a build with -Werror. */
  readonly strict: boolean;
  /** What the tree asks of its own Python. */
  readonly oldestPython?: string | undefined;
}

export async function trySphinx(
  context: StageContext,
  sphinx: Sphinx,
  { strict, oldestPython }: Demands,
  probes: Probes,
): Promise<Trial> {
  const { command, python } = sphinx;
  const inTree = (...names: string[]): string[] => names.map((name) => join(context.tree.sourceDir, name));
  const env = { PYTHONDONTWRITEBYTECODE: '1' };
  const read = dependencies(
    python,
    inTree('VERSION', 'docs/conf.py', 'docs/defs.rst.inc'),
    inTree('docs/sphinx', 'docs/sphinx-static', 'docs/_templates', 'scripts/qapi'),
  );
  const args = ['-q', ...(strict ? ['-W'] : []), '-c', ...inTree('docs'), '-b', 'html', '.', 'out'];
  const [banner, trial] = await Promise.all([
    probes.runHelper({ command: [...command, '--version'], env, ...read }),
    probes.runHelper({
      command: [...command, ...args],
      env,
      scratch: { 'index.rst': '' },
      timeoutSeconds: 300,
      ...read,
    }),
  ]);
  const failed = [banner, trial].find(({ status }) => status !== 0);
  const complaint = failed && (failed.stderr + failed.stdout || `exit status ${failed.status}`);
  const version = banner.status === 0 ? banner.stdout || banner.stderr : '';
  return { version, fault: faultOf(sphinx, needsOf(context, oldestPython), version, complaint) };
}
