// Configures generated projects of growing size, to show whether time and memory grow in proportion.
// Usage: npm run bench:scale -- [SIZE...], where size 1 is about QEMU with all its targets.
import { fs, path } from 'zx';
import { machine, measure, medianOf, printTable, refuse, tsconfigure, workspace } from './measure.mjs';

const DIRECTORIES = 300;
const SOURCES_PER_DIRECTORY = 32;
const PROGRAMS = 60;
const RUNS = 3;

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

function directoryFile(directory) {
  const sources = times(SOURCES_PER_DIRECTORY, (index) => `s${index}.c`);
  return [
    `devices = sourcesets.source_set()`,
    ...sources.map((name, index) => `devices.add(when: 'CONFIG_D${directory}_${index}', if_true: files('${name}'))`),
    `foreach index : range(${SOURCES_PER_DIRECTORY})`,
    `  config.set('CONFIG_D${directory}_@0@'.format(index), true)`,
    'endforeach',
    `generated = custom_target(output: 'table.h', input: 's0.c', command: [copy, '@INPUT@', '@OUTPUT@'])`,
    `chosen = devices.apply(config, strict: false)`,
    `library = static_library('d${directory}', chosen.sources(), generated, include_directories: includes)`,
    `libraries += library`,
    `test('d${directory}', executable('test-d${directory}', 's0.c', link_with: library), suite: 'unit')`,
    '',
  ].join('\n');
}

function generate(root, size) {
  const directories = DIRECTORIES * size;
  for (let directory = 0; directory < directories; directory++) {
    const folder = path.join(root, `d${directory}`);
    fs.outputFileSync(path.join(folder, 'meson.build'), directoryFile(directory));
    for (let index = 0; index < SOURCES_PER_DIRECTORY; index++) fs.writeFileSync(path.join(folder, `s${index}.c`), '');
  }
  fs.outputFileSync(path.join(root, 'include/main.c'), '');
  const perProgram = DIRECTORIES / PROGRAMS;
  const lines = [
    `project('generated', 'c')`,
    `add_project_arguments(${times(40, (index) => `'-DFLAG_${index}'`).join(', ')}, language: 'c')`,
    `sourcesets = import('sourceset')`,
    `config = configuration_data()`,
    `copy = find_program('cp')`,
    `includes = include_directories('include')`,
    ...times(PROGRAMS * size, (program) => [
      'libraries = []',
      ...times(perProgram, (index) => `subdir('d${program * perProgram + index}')`),
      `executable('p${program}', 'include/main.c', link_whole: libraries, install: true)`,
    ]).flat(),
    `configure_file(output: 'config.h', configuration: config)`,
  ];
  fs.writeFileSync(path.join(root, 'meson.build'), `${lines.join('\n')}\n`);
}

const sizes = (process.argv.length > 2 ? process.argv.slice(2) : [1, 3, 10]).map(Number);
if (!sizes.every((size) => Number.isInteger(size) && size > 0)) refuse('each size is a positive whole number');

const rows = [['Size', 'Sources', 'Median s', 'Per size', 'Peak MB', 'Per size']];
const env = { TSCONFIGURE_CACHE_DIR: path.join(workspace, 'cache') };
for (const size of sizes) {
  const [source, cwd] = ['source', 'build'].map((name) => path.join(workspace, name));
  fs.emptyDirSync(source);
  generate(source, size);
  const samples = [];
  for (let run = 0; run < RUNS; run++) {
    fs.emptyDirSync(cwd);
    samples.push(await measure([...tsconfigure, `--source-path=${source}`], { cwd, env }));
  }
  const [seconds, megabytes] = [medianOf(samples, 'seconds'), medianOf(samples, 'megabytes')];
  const sources = size * DIRECTORIES * SOURCES_PER_DIRECTORY;
  const figures = [
    seconds.toFixed(2),
    (seconds / size).toFixed(2),
    megabytes.toFixed(0),
    (megabytes / size).toFixed(0),
  ];
  rows.push([size, sources, ...figures]);
}
console.log(`${machine()}; ${RUNS} runs\n`);
printTable(rows);
