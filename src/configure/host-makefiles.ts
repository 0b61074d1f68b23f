/** config-host.mak and its smaller kin. Each release's script says which variables it has. */
import { findOnPath } from '../host/path-search.ts';
import { join } from '../host/paths.ts';
import { joinWords } from '../host/shell-words.ts';
import { GENERATED, only, renderMakefile, type Variables, yes } from './build-directory/makefiles.ts';
import { writtenVariables } from './checks/detect.ts';
import { commandOf, type StageContext } from './context.ts';
import type { Features } from './features.ts';
import type { Guests } from './guests/index.ts';
import type { TargetList } from './native/targets.ts';
import type { Script } from './script.ts';
import type { Host } from './toolchain/host.ts';

export interface Frame {
  readonly context: StageContext;
  readonly script: Script;
  readonly host: Host;
  readonly targets: TargetList;
  /** As a makefile runs it. */
  readonly python: string;
  readonly meson: string;
  readonly ninja: string;
  readonly sphinx: string | undefined;
  readonly gdb: string | undefined;
  readonly submodules: Variables;
}

function toolVariables({ context: { session, settings, cwd }, host: { tools, system } }: Frame): Variables {
  const { env } = session;
  const cc = joinWords(tools.cc);
  const install = settings.flags.value('--install') ?? 'install';
  const make = settings.flags.value('--make') ?? env.MAKE ?? (system.gmake ? 'gmake' : 'make');
  const utilities = Object.entries(tools.utilities).map(([name, command]) => [
    name.toUpperCase().replace('-', '_'),
    joinWords(command),
  ]);
  return {
    ...Object.fromEntries(utilities),
    CC: cc,
    CXX: joinWords(tools.cxx),
    OBJCC: joinWords(tools.objcc),
    HOST_CC: joinWords(tools.hostCc),
    CCAS: env.CCAS ?? cc,
    CPP: env.CPP ?? `${cc} -E`,
    ARFLAGS: env.ARFLAGS ?? 'rv',
    MAKE: joinWords(commandOf(make, cwd)),
    INSTALL: install,
    INSTALL_DIR: `${install} -d -m 0755`,
    INSTALL_DATA: `${install} -c -m 0644`,
    INSTALL_PROG: `${install} -c -m 0755`,
    INSTALL_LIB: `${install} -c -m 0644`,
    GENISOIMAGE: findOnPath('genisoimage', env) ?? findOnPath('mkisofs', env) ?? '',
  };
}

/** The project splits this command at spaces, so a path that holds one is given from the build directory. */
function packageInstaller({ context: { tree, session, settings }, python }: Frame): string {
  const tool = 'python/scripts/mkvenv.py';
  const plain = /^[\w@%+=:,./-]+$/.test(tree.sourceDir + session.buildDir);
  const command = plain ? `${python} ${join(tree.sourceDir, tool)}` : `env pyvenv/bin/python3 -B ${tool}`;
  return `${command} ensuregroup${settings.flags.toggle('download') === false ? '' : ' --online'}`;
}

const installedSphinx = ({ settings, session: { env } }: StageContext): string =>
  settings.flags.value('--sphinx-build') ?? findOnPath('sphinx-build-3', env) ?? findOnPath('sphinx-build', env) ?? '';

/** What the guest agent's Windows installer says of itself. */
function installerVariables({ context: { tree, session }, host }: Frame): Variables {
  if (host.system.name !== 'windows') return {};
  const { env } = session;
  return {
    QEMU_GA_MANUFACTURER: env.QEMU_GA_MANUFACTURER ?? 'QEMU',
    QEMU_GA_DISTRO: env.QEMU_GA_DISTRO ?? 'Linux',
    QEMU_GA_VERSION: env.QEMU_GA_VERSION ?? session.inputs.readIfPresent(join(tree.sourceDir, 'VERSION'))?.trim(),
  };
}

/** Every variable that the stage can give config-host.mak, whether or not this script has it. */
function frameVariables(frame: Frame, features: Features, guests: Guests): Variables {
  const { context, script, host, targets } = frame;
  const onlyWithTcg = /"\$tcg" = "?enabled"?; then\s+echo "TCG_TESTS_/.test(script.text);
  const tested = features.tcg || !onlyWithTcg ? guests.tested.join(' ') : undefined;
  const separatePlugins = features.plugins && script.mentions('$subdirs contrib/plugins');
  return {
    SRC_PATH: context.tree.sourceDir,
    TARGET_DIRS: targets.names.join(' '),
    CONFIG_DEFAULT_TARGETS: yes(targets.byDefault),
    EXESUF: host.system.name === 'windows' ? '.exe' : '',
    PYTHON: frame.python,
    MKVENV_ENSUREGROUP: packageInstaller(frame),
    MESON: frame.meson,
    NINJA: frame.ninja,
    // Some trees name it in a target even when the manuals are off.
    SPHINX_BUILD: frame.sphinx ?? (script.writes('SPHINX_BUILD') ? installedSphinx(context) : ''),
    GDB: frame.gdb ?? '',
    HAVE_GDB_BIN: frame.gdb,
    ENGINE: guests.engine,
    RUNC: guests.engine,
    CONTAINER_ENGINE: guests.engine,
    CONTAINER_COMMAND: guests.engine,
    SUBDIRS: [...(separatePlugins ? ['contrib/plugins'] : []), ...guests.firmware].join(' '),
    ROMS: guests.firmware.join(' '),
    TCG_TESTS_TARGETS: tested,
    TCG_TESTS_WITH_COMPILERS: tested,
    ...guests.variables,
    ...frame.submodules,
    ...toolVariables(frame),
    ...installerVariables(frame),
  };
}

/** `checked` is what the checks of an older script found; it wins over the frame. */
export function writeHostMakefile(frame: Frame, features: Features, guests: Guests, checked: Variables): void {
  const names = writtenVariables(frame.script.text);
  const own = frameVariables(frame, features, guests);
  const variables = { ...only(own, (name) => names.has(name)), ...checked };
  frame.context.session.outputs.write('config-host.mak', renderMakefile(variables, ['all:']));
}

/** The files of the parts that make builds by itself. */
export function writeSmallerMakefiles(frame: Frame, features: Features): void {
  const { context, script, host, python } = frame;
  const { tree, session, settings } = context;
  const { tools } = host;
  const write = (path: string, variables: Variables): void =>
    void session.outputs.write(path, renderMakefile(variables));
  if (/tests\/tcg\/(\$config_host_mak|config-host\.mak)/.test(script.text)) {
    write('tests/tcg/config-host.mak', {
      SRC_PATH: tree.sourceDir,
      HOST_CC: joinWords(tools.hostCc),
      PYTHON: python,
      HAVE_GDB_BIN: script.writes('HAVE_GDB_BIN') ? frame.gdb : undefined,
      CONFIG_PLUGIN: yes(features.plugins),
    });
  }
  if (script.mentions('contrib/plugins/$config_host_mak')) {
    const usual = [settings.flags.has('--enable-debug') ? '-O0' : '-O2', '-g'];
    write('contrib/plugins/config-host.mak', {
      SRC_PATH: join(tree.sourceDir, 'contrib/plugins'),
      PKG_CONFIG: joinWords(tools.utilities['pkg-config']),
      CC: joinWords([...tools.cc, ...host.cpuFlags]),
      CFLAGS: joinWords([...(session.env.CFLAGS === undefined ? usual : tools.ambient.c), ...tools.extra.c]),
      DLLTOOL: host.system.name === 'windows' ? joinWords(tools.utilities.dlltool) : undefined,
      CONFIG_WIN32: yes(host.system.name === 'windows'),
      CONFIG_DARWIN: yes(host.system.name === 'darwin'),
    });
  }
  if (script.mentions('roms/$rom/config.mak')) {
    const used = ['AS', 'CCAS', 'CC', 'CPP', 'OBJCOPY', 'LD', 'RANLIB'];
    const variables = only(toolVariables(frame), (name) => used.includes(name));
    write('roms/seabios/config.mak', {
      SRC_PATH: join(tree.sourceDir, 'roms/seabios'),
      ...variables,
      BCC: 'bcc',
      IASL: 'iasl',
    });
  }
  if (script.mentions('qemu-iotests/common.env'))
    session.outputs.write('tests/qemu-iotests/common.env', `${GENERATED}\nexport PYTHON=${joinWords([python])}\n`);
}
