import { failUsage } from '../../host/diagnostics.ts';
import { copyEnvironment } from '../../host/environment.ts';
import { isDirectory, listDirectory } from '../../host/files.ts';
import { Inputs } from '../../host/inputs.ts';
import { join, resolve } from '../../host/paths.ts';
import { run } from '../../host/process.ts';
import { didYouMean } from '../../host/suggest.ts';
import { evaluateConstant } from '../../meson/interpreter/constant.ts';
import { parse } from '../../meson/syntax/parser.ts';
import { fetchSubproject } from '../../meson/wraps/fetch.ts';
import { commaList, type Wrap, wrapsIn } from '../../meson/wraps/wrap.ts';
import { wildcardMatcher } from '../../run/test/select.ts';
import { defineCommand, numberFlag } from '../arguments.ts';
import { print, terminalReporter } from '../terminal.ts';

function subprojectFolder(sourceDir: string, inputs: Inputs): string {
  const path = join(sourceDir, 'meson.build');
  const [first] = parse(inputs.read(path), path).statements;
  const named = first?.kind === 'call' ? first.keywords.find(({ name }) => name === 'subproject_dir') : undefined;
  return join(sourceDir, named ? String(evaluateConstant(named.value)) : 'subprojects');
}

const KINDS = ['file', 'git', 'hg', 'svn'];
const NOT_IMPLEMENTED = ['checkout', 'packagefiles', 'purge', 'update'];

function chosenWraps(home: string, patterns: readonly string[], types: string | undefined): Wrap[] {
  const kinds = commaList(types);
  const stray = kinds.find((kind) => !KINDS.includes(kind));
  if (stray) failUsage(`--types cannot hold "${stray}"`, { remedy: `The choices are ${KINDS.join(', ')}.` });
  const wraps = wrapsIn(home, new Inputs());
  const known = wraps.map(({ name }) => name);
  const matches = (name: string, pattern: string): boolean => wildcardMatcher(pattern).test(name);
  const unknown = patterns.find((pattern) => !known.some((name) => matches(name, pattern)));
  if (unknown) failUsage(`there is no subproject ${unknown} in ${home}`, { remedy: didYouMean(unknown, known) });
  return wraps
    .filter(({ name }) => patterns.length === 0 || patterns.some((pattern) => matches(name, pattern)))
    .filter(({ kind }) => kinds.length === 0 || kinds.includes(kind));
}

async function download(wrap: Wrap, sourceDir: string, home: string): Promise<boolean> {
  const root = join(home, wrap.directory);
  const present = listDirectory(root).length > 0;
  const { line: say, warning: warn } = terminalReporter(process.stdout);
  const settings = { sourceDir, home, env: copyEnvironment(), offline: false, say, warn };
  if (!present) await fetchSubproject(wrap, root, settings);
  print(`${wrap.name}: ${present ? 'already there' : 'fetched'}`);
  return true;
}

/** Returns whether the command went well. */
async function runIn(wrap: Wrap, home: string, command: readonly string[]): Promise<boolean> {
  const cwd = join(home, wrap.directory);
  if (!isDirectory(cwd)) {
    print(`${wrap.name}: not downloaded yet`);
    return true;
  }
  const { status, stdout, stderr } = await run(command, { cwd });
  print(`${wrap.name}:${status === 0 ? '' : ` failed with status ${status}`}\n${stdout}${stderr}`.trimEnd());
  return status === 0;
}

function actionOf(word: string | undefined): 'download' | 'foreach' {
  if (word === 'download' || word === 'foreach') return word;
  const problem = NOT_IMPLEMENTED.includes(word ?? '')
    ? `tsconfigure does not have "meson subprojects ${word}"`
    : '"meson subprojects" needs an action';
  return failUsage(problem, { remedy: 'It has download and foreach.' });
}

export const main = defineCommand(
  {
    synopsis: 'meson subprojects (download [PATTERN...] | foreach COMMAND [ARGUMENT...])',
    description: 'Fetches the subprojects that are not there yet, or runs a command in the folder of each.',
    operands: 'any',
    startsProgram: ([action, program]) => action === 'foreach' && program !== undefined,
    flags: {
      sourcedir: { value: 'DIR', help: 'The root of the project [the current directory]' },
      types: { value: 'LIST', help: `Only wraps of these kinds: ${KINDS.join(', ')}` },
      filter: { value: 'PATTERN', repeats: true, help: 'Only the subprojects that match' },
      'num-processes': { short: 'j', value: 'N', help: 'Work on N subprojects at a time [1]' },
    },
  },
  async (flags, [first, ...words]) => {
    const action = actionOf(first);
    if (action === 'foreach' && words.length === 0) failUsage('"meson subprojects foreach" needs a command');
    const jobs = numberFlag('num-processes', flags['num-processes'], 'positive') ?? 1;
    const sourceDir = resolve(flags.sourcedir ?? '.');
    const home = subprojectFolder(sourceDir, new Inputs());
    const pending = chosenWraps(home, [...flags.filter, ...(action === 'download' ? words : [])], flags.types);
    let failed = false;
    const work = async (): Promise<void> => {
      for (let wrap = pending.shift(); wrap; wrap = pending.shift()) {
        const done = await (action === 'download' ? download(wrap, sourceDir, home) : runIn(wrap, home, words));
        failed ||= !done;
      }
    };
    await Promise.all(Array.from({ length: Math.min(jobs, pending.length) }, work));
    return Number(failed);
  },
);
