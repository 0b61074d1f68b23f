import { fail, failUsage } from '../../host/diagnostics.ts';
import { copyEnvironment } from '../../host/environment.ts';
import { isDirectory, listDirectory, remove, removeIfEmpty } from '../../host/files.ts';
import { Inputs } from '../../host/inputs.ts';
import { join, resolve } from '../../host/paths.ts';
import { run } from '../../host/process.ts';
import { didYouMean } from '../../host/suggest.ts';
import { evaluateConstant } from '../../meson/interpreter/constant.ts';
import { parse } from '../../meson/syntax/parser.ts';
import { packageCache } from '../../meson/wraps/archives.ts';
import { fetchSubproject } from '../../meson/wraps/fetch.ts';
import * as upkeep from '../../meson/wraps/upkeep.ts';
import { commaList, type Wrap, wrapsIn } from '../../meson/wraps/wrap.ts';
import { wildcardMatcher } from '../../run/test/select.ts';
import { columns, defineCommand, type FlagValues, numberFlag } from '../arguments.ts';
import { printFailure } from '../failure.ts';
import { print, terminalReporter } from '../terminal.ts';

function subprojectFolder(sourceDir: string, inputs: Inputs): string {
  const path = join(sourceDir, 'meson.build');
  const [first] = parse(inputs.read(path), path).statements;
  const named = first?.kind === 'call' ? first.keywords.find(({ name }) => name === 'subproject_dir') : undefined;
  return join(sourceDir, named ? String(evaluateConstant(named.value)) : 'subprojects');
}

const KINDS = ['file', 'git', 'hg', 'svn'];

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

const FLAGS = {
  sourcedir: { value: 'DIR', help: 'The root of the project [the current directory]' },
  types: { value: 'LIST', help: `Only wraps of these kinds: ${KINDS.join(', ')}` },
  filter: { value: 'PATTERN', repeats: true, help: 'Only the subprojects that match' },
  'num-processes': { short: 'j', value: 'N', help: 'Work on N subprojects at a time [1]' },
  reset: { help: 'update: take the revision as it is, or unpack the archive again' },
  rebase: { help: 'update: rebase your branch onto the revision, as it does by default' },
  'new-branch': { short: 'b', help: 'checkout: create the branch', extra: true },
  confirm: { help: 'purge: delete, and do not only list' },
  'include-cache': { help: 'purge: the downloaded archives too' },
  apply: { help: 'packagefiles: copy them into the subproject' },
  save: { help: 'packagefiles: copy them out of the subproject' },
} as const;

const SWITCHES = {
  download: [],
  update: ['reset', 'rebase'],
  checkout: ['new-branch'],
  foreach: [],
  purge: ['confirm', 'include-cache'],
  packagefiles: ['apply', 'save'],
} as const;

type Action = keyof typeof SWITCHES;
type Given = FlagValues<typeof FLAGS>;

interface Request {
  readonly flags: Given;
  /** The command of `foreach`, or the branch of `checkout`. */
  readonly words: readonly string[];
  /** Whether the user has chosen the subprojects. Then one that cannot be updated is a failure. */
  readonly areNamed: boolean;
}

/** Returns whether it went well, or throws. */
type Work = (subject: upkeep.Subject, request: Request) => Promise<boolean> | boolean;

function tell({ wrap }: upkeep.Subject, outcome: string): true {
  print(`${wrap.name}: ${outcome}`);
  return true;
}

const ABSENT = 'not downloaded yet';

const WORK: Readonly<Record<Action, Work>> = {
  async download(subject) {
    if (listDirectory(subject.root).length > 0) return tell(subject, 'already there');
    await fetchSubproject(subject.wrap, subject.root, subject.settings);
    return tell(subject, 'fetched');
  },
  async update(subject, { flags, areNamed }) {
    const { wrap, root } = subject;
    if (wrap.kind !== 'folder' && isDirectory(root)) return tell(subject, await upkeep.update(subject, flags.reset));
    const obstacle = wrap.kind === 'folder' ? 'without a wrap' : ABSENT;
    return areNamed ? fail(`cannot update ${wrap.name}: it is ${obstacle}`) : tell(subject, obstacle);
  },
  async checkout(subject, { flags, words: [branch] }) {
    if (subject.wrap.kind !== 'git' || !isDirectory(subject.root)) return true;
    return tell(subject, await upkeep.checkOutBranch(subject, branch, flags['new-branch']));
  },
  async foreach(subject, { words }) {
    if (!isDirectory(subject.root)) return tell(subject, ABSENT);
    const { status, stdout, stderr } = await run(words, { cwd: subject.root });
    print(`${subject.wrap.name}:${status === 0 ? '' : ` failed with status ${status}`}\n${stdout}${stderr}`.trimEnd());
    return status === 0;
  },
  purge(subject, { flags }) {
    for (const path of upkeep.purgedPaths(subject, flags['include-cache'])) {
      if (flags.confirm) remove(path);
      tell(subject, `${flags.confirm ? 'deleted' : 'would delete'} ${path}`);
    }
    if (flags.confirm && flags['include-cache']) removeIfEmpty(packageCache(subject.settings));
    return true;
  },
  async packagefiles(subject, { flags }) {
    if (!isDirectory(subject.root)) return tell(subject, ABSENT);
    return tell(subject, await (flags.save ? upkeep.savePackageFiles(subject) : upkeep.applyPackageFiles(subject)));
  },
};

function actionOf(word: string | undefined, flags: Given, words: readonly string[]): Action {
  const actions = Object.keys(SWITCHES) as Action[];
  const action =
    actions.find((name) => name === word) ??
    failUsage(word ? `"meson subprojects" has no action ${word}` : '"meson subprojects" needs an action', {
      remedy: `It has ${actions.join(', ')}.`,
    });
  for (const other of actions.filter((name) => name !== action)) {
    const stray = SWITCHES[other].find((name) => flags[name]);
    if (stray) failUsage(`--${stray} is a flag of "meson subprojects ${other}", and not of ${action}`);
  }
  if (action === 'foreach' && words.length === 0) failUsage('"meson subprojects foreach" needs a command');
  if (action === 'checkout' && words[0]?.startsWith('-')) failUsage('the name of a branch cannot start with "-"');
  if (action === 'packagefiles' && flags.apply === flags.save)
    failUsage('"meson subprojects packagefiles" needs either --apply or --save');
  return action;
}

export const main = defineCommand(
  {
    synopsis: 'meson subprojects ACTION [PATTERN...]',
    description: `Works on the subprojects that match, or on all.

${columns([
  ['download', 'Fetch those that are not there yet'],
  ['update', 'Bring them to what their wraps say'],
  ['checkout [BRANCH]', "Switch those from git to a branch, or back to the wrap's revision"],
  ['purge', 'Delete what the wraps have fetched'],
  ['packagefiles', 'Apply or save the files that a wrap lays over its source'],
  ['foreach COMMAND', 'Run a command in the folder of each. All later words are its own.'],
])}`,
    operands: 'any',
    startsProgram: ([action, program]) => action === 'foreach' && program !== undefined,
    flags: FLAGS,
  },
  async (flags, [first, ...operands]) => {
    const action = actionOf(first, flags, operands);
    const words = action === 'foreach' ? operands : operands.slice(0, action === 'checkout' ? 1 : 0);
    const patterns = [...flags.filter, ...operands.slice(words.length)];
    const jobs = numberFlag('num-processes', flags['num-processes'], 'positive') ?? 1;
    const sourceDir = resolve(flags.sourcedir ?? '.');
    const home = subprojectFolder(sourceDir, new Inputs());
    const { line: say, warning: warn } = terminalReporter(process.stdout);
    const settings = { sourceDir, home, env: copyEnvironment(), offline: false, say, warn };
    const request = { flags, words, areNamed: patterns.length > 0 };
    const pending = chosenWraps(home, patterns, flags.types);
    let failed = false;
    const work = async (): Promise<void> => {
      for (let wrap = pending.shift(); wrap; wrap = pending.shift()) {
        try {
          if (!(await WORK[action]({ wrap, root: join(home, wrap.directory), settings }, request))) failed = true;
        } catch (error) {
          await printFailure(error, []);
          failed = true;
        }
      }
    };
    await Promise.all(Array.from({ length: Math.min(jobs, pending.length) }, work));
    if (action === 'purge' && !flags.confirm) print('Nothing has been deleted. Add --confirm to do it.');
    return Number(failed);
  },
);
