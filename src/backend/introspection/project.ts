/** The small files of meson-info/. */
import type { BuildGraph } from '../../graph/build.ts';
import type { Dependency } from '../../graph/dependencies.ts';
import { fileName, joinPath } from '../../graph/files.ts';
import { SOURCE_SUFFIXES } from '../../graph/suffixes.ts';
import { isWindowsLike, type MachineInfo, type Toolchain } from '../../graph/toolchains.ts';
import type { Outputs } from '../../host/outputs.ts';

const SECTIONS =
  'benchmarks buildoptions buildsystem_files compilers dependencies installed install_plan machines projectinfo targets tests';

const WIDE_FAMILIES = /64|^(alpha|s390x)$/;

function machineEntry(machine: MachineInfo) {
  return {
    system: machine.system,
    cpu_family: machine.cpuFamily,
    cpu: machine.cpu,
    endian: machine.endian,
    kernel: machine.kernel ?? null,
    subsystem: machine.subsystem ?? null,
    is_64_bit: WIDE_FAMILIES.test(machine.cpuFamily),
    exe_suffix: isWindowsLike(machine) ? 'exe' : '',
    object_suffix: machine.system === 'windows' ? 'obj' : 'o',
  };
}

function compilerEntries({ compilers }: Toolchain) {
  return Object.fromEntries(
    Object.values(compilers).map(({ language, id, launcher, command, version, banner, linker }) => [
      language,
      {
        id,
        exelist: [...launcher, ...command],
        linker_exelist: command,
        file_suffixes: SOURCE_SUFFIXES[language],
        default_suffix: SOURCE_SUFFIXES[language][0],
        version,
        full_version: banner,
        linker_id: linker.id,
      },
    ]),
  );
}

function dependencyEntry(dependency: Dependency) {
  return {
    name: dependency.name,
    type: dependency.kind,
    version: dependency.version,
    compile_args: dependency.compileArgs,
    link_args: dependency.linkArgs,
    include_directories: [],
    sources: [],
    extra_files: [],
    dependencies: dependency.dependencies.map(({ name }) => name),
    depends: [],
    meson_variables: [],
  };
}

function projectEntry({ projects: [main, ...subprojects] }: BuildGraph) {
  return {
    version: main?.version,
    descriptive_name: main?.name,
    license: main?.licenses,
    license_files: main?.licenseFiles.map(fileName),
    subproject_dir: main?.subprojectDir,
    subprojects: subprojects.map((it) => ({ name: it.subproject, version: it.version, descriptive_name: it.name })),
  };
}

function versionEntry(full: string) {
  const [major, minor, patch] = full.split('.').map(Number);
  return { full, major, minor, patch };
}

/** `inputs` are the files that the configuration was made from. */
export function writeProjectIntrospection(graph: BuildGraph, inputs: readonly string[], outputs: Outputs): void {
  const write = (name: string, value: unknown) => outputs.write(`meson-info/${name}.json`, JSON.stringify(value));
  const { host, build } = graph.toolchains;
  write('intro-buildoptions', graph.options);
  write('intro-buildsystem_files', inputs);
  write('intro-compilers', { host: compilerEntries(host), build: compilerEntries(build) });
  write('intro-dependencies', graph.dependencies.map(dependencyEntry));
  write('intro-machines', {
    host: machineEntry(host.machine),
    build: machineEntry(build.machine),
    target: machineEntry(graph.targetMachine),
  });
  write('intro-projectinfo', projectEntry(graph));
  const information = SECTIONS.split(' ').map((name) => [name, { file: `intro-${name}.json`, updated: true }]);
  write('meson-info', {
    meson_version: versionEntry(graph.mesonVersion),
    directories: { source: graph.sourceDir, build: graph.buildDir, info: joinPath(graph.buildDir, 'meson-info') },
    introspection: { version: versionEntry('1.0.0'), information: Object.fromEntries(information) },
    build_files_updated: true,
    error: false,
  });
}
