import { asPlainJson } from '../../host/ci-commands.ts';
import { fail, failUsage } from '../../host/diagnostics.ts';
import { isFile, readBytes } from '../../host/files.ts';
import { basename, dirname, join, resolve } from '../../host/paths.ts';
import { defineCommand } from '../arguments.ts';
import { nearbyBuildDir } from '../build-directory.ts';
import { print } from '../terminal.ts';

const SECTIONS = {
  benchmarks: { help: 'The benchmarks' },
  buildoptions: { help: 'The options; also of a meson.build' },
  'buildsystem-files': { help: 'The files that the configuration was read from' },
  compilers: { help: 'The compilers' },
  dependencies: { help: 'The external dependencies that were found' },
  'scan-dependencies': { help: 'The dependencies that a meson.build asks for' },
  installed: { help: 'Where each file is installed' },
  'install-plan': { help: 'The same, with tags and directory options' },
  machines: { help: 'The build and host machine' },
  projectinfo: { help: 'Name, version and subprojects; also of a meson.build' },
  targets: { help: 'The targets' },
  tests: { help: 'The tests' },
} as const;

type Section = keyof typeof SECTIONS;

const OF_SOURCE: readonly Section[] = ['buildoptions', 'scan-dependencies', 'projectinfo'];
const keyOf = (section: Section): string => section.replace('-', '_');

/** The text goes out as it is stored: the targets of a large build are many megabytes. */
function storedSection(buildDir: string, section: Section): string {
  if (section === 'scan-dependencies') failUsage('--scan-dependencies takes a meson.build, not a build directory');
  return (
    readBytes(join(buildDir, `meson-info/intro-${keyOf(section)}.json`))
      ?.toString()
      .trim() ??
    fail(`${buildDir} is not a configured build directory`, {
      remedy: 'Name one, or the meson.build of a source tree.',
    })
  );
}

async function sourceSection(sourceDir: string, section: Section): Promise<string> {
  const outline = await import('../../meson/outline.ts');
  const { inTableWording } = await import('../../configure/flags/table-wording.ts');
  if (section === 'buildoptions')
    return JSON.stringify(await inTableWording(sourceDir, outline.declaredOptions(sourceDir)));
  if (section === 'projectinfo') return JSON.stringify(outline.declaredProject(sourceDir));
  if (section === 'scan-dependencies') return JSON.stringify(outline.declaredDependencies(sourceDir));
  return failUsage(`--${section} needs a build directory`, { remedy: 'Configure the tree, and name that directory.' });
}

export const main = defineCommand(
  {
    synopsis: 'meson introspect [BUILD_DIR | meson.build]',
    description: "Prints Meson's JSON description of a build directory. Several sections make one object.",
    operands: 1,
    flags: {
      ...SECTIONS,
      all: { short: 'a', help: 'Every section' },
      indent: { short: 'i', help: 'Indent the JSON' },
      'force-object-output': { short: 'f', help: 'Make an object of a single section too' },
      backend: { value: 'ninja', help: 'Ninja is the only backend' },
    },
  },
  async (flags, [operand]) => {
    if ((flags.backend ?? 'ninja') !== 'ninja') failUsage(`there is no backend "${flags.backend}", only ninja`);
    const path = resolve(operand ?? nearbyBuildDir() ?? '.');
    const ofSource = basename(path) === 'meson.build' && isFile(path);
    const inAll = (section: Section) => (ofSource ? OF_SOURCE.includes(section) : section !== 'scan-dependencies');
    const chosen = (Object.keys(SECTIONS) as Section[]).filter(
      (section) => flags[section] || (flags.all && inAll(section)),
    );
    if (chosen.length === 0) failUsage('introspect needs a section', { remedy: 'Try --targets, --tests or --all.' });
    const texts = await Promise.all(
      chosen.map((section) => (ofSource ? sourceSection(dirname(path), section) : storedSection(path, section))),
    );
    const bare = chosen.length === 1 && !flags['force-object-output'];
    const json = bare ? texts.join('') : `{${chosen.map((section, i) => `"${keyOf(section)}":${texts[i]}`).join(',')}}`;
    print(asPlainJson(flags.indent ? JSON.stringify(JSON.parse(json), undefined, 4) : json));
    return 0;
  },
);
