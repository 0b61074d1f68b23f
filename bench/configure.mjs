// Times tsconfigure beside its peers, in alternating runs.
import { spawnSync } from 'node:child_process';
import { parseArgs } from 'node:util';
import { fs, path } from 'zx';
import {
  countProcesses,
  machine,
  measure,
  median,
  medianOf,
  printTable,
  refuse,
  repoRoot,
  tsconfigure,
  workspace,
} from './measure.mjs';

const HELP = `Usage: npm run bench -- [OPTION...] [-- CONFIGURE_FLAG...]

  --source=DIR         a source tree that you have [examples/pocket, without its manual]
  --peer=NAME=COMMAND  a shell command that configures $SOURCE in the current, empty directory; may be repeated.
                       The first is the base of the ratios. [the tree's ./configure with the flags, else meson setup]
  --cases=LIST         of cold, warm, regenerate and version [all]
  --runs=N             runs of each command [5]
  --no-count           skip the extra run under strace that counts processes

The regenerate case touches the tree's meson.build, and puts its time back afterwards.`;

const CASES = ['cold', 'warm', 'regenerate', 'version'];

function readArguments() {
  const options = {
    source: { type: 'string' },
    peer: { type: 'string', multiple: true, default: [] },
    cases: { type: 'string', default: CASES.join(',') },
    runs: { type: 'string', default: '5' },
    'no-count': { type: 'boolean' },
    help: { type: 'boolean' },
  };
  try {
    return parseArgs({ options, allowPositionals: true });
  } catch (error) {
    return refuse(`${error.message}\n\n${HELP}`);
  }
}

const { values, positionals } = readArguments();
if (values.help) {
  console.log(HELP);
  process.exit(0);
}
const source = path.resolve(process.env.INIT_CWD ?? '', values.source ?? path.join(repoRoot, 'examples/pocket'));
// Meson by itself makes no trial run of Sphinx, so with manuals the two would not do the same work.
const flags = values.source === undefined ? ['-Ddocs=disabled', ...positionals] : positionals;
const cases = values.cases.split(',');
const runs = Number(values.runs);
if (!fs.existsSync(path.join(source, 'meson.build'))) refuse(`${source} has no meson.build`);
if (!Number.isInteger(runs) || runs < 1) refuse(`--runs needs a positive whole number, not ${values.runs}`);
for (const name of cases) if (!CASES.includes(name)) refuse(`there is no case ${name}; there are ${CASES.join(', ')}`);

function peers() {
  const script = path.join(source, 'configure');
  if (values.peer.length === 0) {
    return fs.existsSync(script)
      ? [{ name: './configure', command: [script, ...flags] }]
      : [{ name: 'meson', command: ['meson', 'setup', '.', source, ...flags] }];
  }
  return values.peer.map((text) => {
    const [, name, command] = /^([^=]+)=(.+)$/s.exec(text) ?? refuse(`--peer needs NAME=COMMAND, not ${text}`);
    return { name, command: ['sh', '-c', command] };
  });
}

/** Each contender has a directory; `prepare` puts it into the state that its command starts from. */
function contenders() {
  const cache = path.join(workspace, 'cache');
  const env = { SOURCE: source, TSCONFIGURE_CACHE_DIR: cache };
  const fresh = ({ name, command }, directory, emptied = []) => {
    const cwd = path.join(workspace, directory);
    const prepare = () => [cwd, ...emptied].forEach((folder) => void fs.emptyDirSync(folder));
    return { name, command, cwd, env, prepare };
  };
  const again = ({ name, cwd }) => ({
    name: `${name}, regenerate`,
    command: ['ninja', 'build.ninja'],
    cwd,
    env,
    prepare: () => fs.utimesSync(path.join(source, 'meson.build'), new Date(), new Date()),
  });
  const others = peers().map((peer, index) => fresh(peer, `peer-${index}`));
  const [base] = others;
  const command = [...tsconfigure, `--source-path=${source}`, ...flags];
  const cold = { ...fresh({ name: 'tsconfigure, empty cache', command }, 'ours', [cache]), base };
  const warm = { ...fresh({ name: 'tsconfigure, filled cache', command }, 'ours'), base };
  const baseAgain = again(base);
  return [
    ...others,
    // The later cases need the cache and the directory that this one fills.
    { ...cold, hidden: !cases.includes('cold') },
    ...(cases.includes('warm') ? [warm] : []),
    ...(cases.includes('regenerate')
      ? [baseAgain, { ...again({ ...cold, name: 'tsconfigure' }), base: baseAgain }]
      : []),
  ];
}

async function timeConfigures() {
  const all = contenders();
  const samples = new Map(all.map((contender) => [contender, []]));
  for (let round = 1; round <= runs; round++) {
    for (const contender of all) {
      console.error(`run ${round} of ${runs}: ${contender.name}`);
      contender.prepare();
      samples.get(contender).push(await measure(contender.command, contender));
    }
  }
  const rows = [['Command', 'Median s', 'Range s', 'Times as fast', 'CPU s', 'Peak MB', 'Processes']];
  for (const contender of all) {
    const own = samples.get(contender);
    const seconds = own.map((sample) => sample.seconds);
    const base = contender.base && medianOf(samples.get(contender.base), 'seconds');
    contender.prepare();
    const processes = values['no-count'] ? undefined : await countProcesses(contender.command, contender);
    if (contender.hidden) continue;
    rows.push([
      contender.name,
      median(seconds).toFixed(2),
      `${Math.min(...seconds).toFixed(2)} to ${Math.max(...seconds).toFixed(2)}`,
      base ? (base / median(seconds)).toFixed(1) : '',
      medianOf(own, 'cpu').toFixed(2),
      medianOf(own, 'megabytes').toFixed(0),
      processes ?? '',
    ]);
  }
  printTable(rows);
}

/** These are too short for a shell and time(1) around them. */
function timeVersion() {
  const time = ([program, ...args]) => {
    const start = performance.now();
    spawnSync(program, args, { stdio: 'pipe' });
    return performance.now() - start;
  };
  const pairs = Array.from({ length: runs * 10 }, () => ({
    bare: time([process.execPath, '-e', '0']),
    ours: time([...tsconfigure, '--version']),
  }));
  const [bare, ours] = [medianOf(pairs, 'bare'), medianOf(pairs, 'ours')];
  console.log(
    `\n--version: ${ours.toFixed(0)} ms, ${(ours / bare).toFixed(2)} times node -e 0 (${bare.toFixed(0)} ms)`,
  );
}

console.log(`${[source, ...flags].join(' ')}\n${machine()}; ${runs} runs\n`);
if (cases.includes('regenerate')) {
  const file = path.join(source, 'meson.build');
  const { atime, mtime } = fs.statSync(file);
  process.on('exit', () => fs.utimesSync(file, atime, mtime));
}
if (cases.some((name) => name !== 'version')) await timeConfigures();
if (cases.includes('version')) timeVersion();
