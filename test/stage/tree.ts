/** A tiny tree that expects of the configure stage what a recent QEMU does. Its script is only ever read. */
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { findOnPath } from '../../src/host/path-search.ts';
import { configureProject, scratch } from '../support/index.ts';

const hostVariables =
  'SRC_PATH TARGET_DIRS CONFIG_DEFAULT_TARGETS PYTHON MESON NINJA EXESUF GDB RUNC SUBDIRS TCG_TESTS_TARGETS';
const cases =
  '--static --enable-debug --without-default-features --with-devices-* --enable-pie|--disable-pie --enable-tcg|--disable-tcg --enable-plugins|--disable-plugins --enable-cfi|--disable-cfi';

export const SCRIPT = `#!/bin/sh
echo "this script must never run" >&2; exit 99
# Python: sys.version_info < (3,8), in pyvenv; docs=enabled when Sphinx is there.
# Options: -Dplugins= -Dgdb=. Guests: probe_target_compiler, -nostdlib, debian-ARCH-cross, Makefile.prereqs,
# tests/tcg/$target/config-target.mak and tests/tcg/$config_host_mak. Machine file: c_args = []
case $1 in
${cases.replace(/(\S+) ?/g, '  $1) ;;\n')}  --enable-warp-drive) ;;
esac
config_host_mak="config-host.mak"
plugins="$default_feature"
LINKS="Makefile scripts pc-bios/optionrom/Makefile"
: \${cross_prefix_aarch64="aarch64-linux-gnu-"}
: \${cross_prefix_m68k="m68k-nowhere-"}
: \${cross_cc_cflags_i386="-m32"}
${hostVariables.replace(/(\S+) ?/g, 'echo "$1=" >> $config_host_mak\n')}`;

const TABLE = `help() {
  printf "%s\\n" '  --enable-sound           the guest'"'"'s sound'
}
parse() {
  case $1 in
    --enable-sound) printf "%s" -Dsound=enabled ;;
    --disable-sound) printf "%s" -Dsound=disabled ;;
    --enable-debug-tcg) printf "%s" -Ddebug_tcg=true ;;
    --prefix=*) quote_sh "-Dprefix=$2" ;;
    --with-motto=*) quote_sh "-Dmotto=$2" ;;
    --firmwarepath=*) quote_sh "-Dfirmware=$(meson_option_build_array $2)" ;;
  esac
}
`;

const OPTIONS = `option('sound', type: 'feature', value: 'auto')
option('docs', type: 'feature', value: 'auto')
option('tcg', type: 'feature', value: 'enabled')
option('firmware', type: 'array', value: [])
${['debug_tcg', 'plugins', 'cfi'].map((name) => `option('${name}', type: 'boolean', value: false)`).join('\n')}
${['motto', 'gdb', 'sphinx_build'].map((name) => `option('${name}', type: 'string', value: '')`).join('\n')}
`;

const BUILD = `project('tiny', 'c', default_options: ['optimization=2', 'b_pie=true'])
fs = import('fs')
python = import('python').find_installation()
seen = {'system': host_machine.system(), 'cpu': host_machine.cpu_family(), 'endian': host_machine.endian(),
        'python': python.full_path(), 'arm devices': meson.get_external_property('arm-softmmu', 'default')}
foreach name : ['sound', 'tcg']
  state = get_option(name).auto() ? 'auto' : 'disabled'
  seen += {name: get_option(name).enabled() ? 'enabled' : state}
endforeach
foreach name : ['firmware', 'debug_tcg', 'plugins', 'cfi', 'motto', 'prefix', 'optimization', 'werror', 'b_pie', 'b_lto',
                'prefer_static', 'c_args', 'c_link_args']
  seen += {name: get_option(name)}
endforeach
if fs.exists('docs')
  subdir('docs')
endif
foreach name, value : seen
  message('seen @0@=@1@'.format(name, value))
endforeach
executable('tiny', 'main.c')
`;

const targets = 'aarch64-linux-user aarch64-softmmu arm-softmmu i386-softmmu m68k-linux-user x86_64-bsd-user';

export const TREE = {
  configure: SCRIPT,
  Makefile: 'include config-host.mak\nall:\n\t@echo $(TARGET_DIRS)\n',
  'meson.build': BUILD,
  'meson_options.txt': OPTIONS,
  'main.c': 'int main(void) { return 0; }\n',
  'scripts/meson-buildoptions.sh': TABLE,
  'configs/devices/arm-softmmu/minimal.mak': '',
  'bsd-user/freebsd/os.h': '',
  ...Object.fromEntries(targets.split(' ').map((name) => [`configs/targets/${name}.mak`, ''])),
};

/** The `NAME=value` lines of a text, after an optional lead. */
export function assignments(text, lead = '') {
  const lines = text.matchAll(new RegExp(`^${lead && `.*${lead}`}([\\w ]+)=(.*)$`, 'gm'));
  return Object.fromEntries([...lines].map(([, name, value]) => [name, value]));
}

/** Configures the tree with more or other files. `seen` holds what its meson.build saw. */
export function configureTree(args = [], files = {}, options = {}) {
  const result = configureProject(
    { ...TREE, ...files },
    ['--python=/usr/bin/python3', '--disable-containers', '--gdb=', ...args],
    options,
  );
  const read = (name) => readFileSync(join(result.build, name), 'utf8');
  return {
    ...result,
    read,
    seen: assignments(result.stdout, 'seen '),
    mak: (name = 'config-host.mak') => assignments(read(name)),
  };
}

/** A PATH with only these programs of the machine, and these scripts. */
export function pathWith(programs, scripts = {}) {
  const folder = scratch(scripts);
  for (const name of programs) symlinkSync(findOnPath(name, process.env), join(folder, name));
  return folder;
}

export const TOOLCHAIN = ['cc', 'as', 'ld', 'ar'];
