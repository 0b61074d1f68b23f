/** Two tiny trees whose scripts (in scripts/) do the kinds of thing that a recent and an older QEMU's do. */
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { findOnPath } from '../../src/host/path-search.ts';
import { splitWords } from '../../src/host/shell-words.ts';
import { configureProject, scratch } from '../support/index.ts';

const script = (name) => readFileSync(new URL(`scripts/${name}.sh`, import.meta.url), 'utf8');

/** A text with one part replaced, which must be there. */
export function edited(text, part, replacement) {
  if (!text.includes(part)) throw new Error(`the text lacks ${part}`);
  return text.replace(part, () => replacement);
}

/** Only a real shell runs this one. */
const MKVENV = `import os, shutil, sys
if sys.argv[1] == 'create':
    os.makedirs('pyvenv/bin')
    os.symlink(sys.executable, 'pyvenv/bin/python3')
    os.symlink(shutil.which('meson'), 'pyvenv/bin/meson')
    print(os.path.abspath('pyvenv/bin/python3'))
`;

const PYTHON_GROUPS = `[meson]
meson = { accepted = ">=1.0" }
[tooling]
qemu = { path = "python/" }
[docs]
sphinx = { accepted = ">=3.4" }
`;

const OPTIONS = `option('sound', type: 'feature', value: 'auto')
option('docs', type: 'feature', value: 'auto')
option('tcg', type: 'feature', value: 'enabled')
option('colour', type: 'combo', choices: ['grey', 'green', 'red'])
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
foreach name : ['firmware', 'debug_tcg', 'plugins', 'cfi', 'motto', 'colour', 'prefix', 'optimization', 'werror', 'b_pie',
                'b_lto', 'prefer_static', 'c_args', 'c_link_args']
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

const COMMON = {
  Makefile: 'include config-host.mak\nall:\n\t@echo $(TARGET_DIRS)\n',
  'meson_options.txt': OPTIONS,
  'main.c': 'int main(void) { return 0; }\n',
  'scripts/common.sh': script('common'),
  'configs/devices/arm-softmmu/minimal.mak': '',
  'bsd-user/freebsd/os.h': '',
  ...Object.fromEntries(targets.split(' ').map((name) => [`configs/targets/${name}.mak`, ''])),
};

export const TREE = {
  ...COMMON,
  configure: script('recent'),
  'meson.build': BUILD,
  'pythondeps.toml': PYTHON_GROUPS,
  'python/scripts/mkvenv.py': MKVENV,
  'scripts/meson-buildoptions.sh': script('table'),
  'scripts/probe-gdb-support.py': 'import os, sys\nos.execv(sys.argv[1], [sys.argv[1], "--architectures"])\n',
  'tests/docker/docker.py': 'raise SystemExit("this would try sudo")\n',
};

const READ_CHECKS = `host = import('keyval').load(meson.current_build_dir() / 'config-host.mak')
add_project_arguments(host['QEMU_CFLAGS'].split(), language: 'c')
add_project_link_arguments(host['QEMU_LDFLAGS'].split(), language: 'c')
configure_file(output: 'config-host.h', configuration: {'CONFIG_MATHS': 'CONFIG_MATHS' in host, 'CONFIG_TINY': true})
`;

export const OLDER_TREE = {
  ...COMMON,
  configure: script('older'),
  'meson.build': edited(BUILD, 'fs = ', `${READ_CHECKS}fs = `),
  'scripts/git-submodule.sh': '#!/bin/sh\n[ -f "$2/README" ] || { echo "$2 is not checked out" >&2; exit 1; }\n',
};

export const STYLES = [
  ['recent', TREE],
  ['older', OLDER_TREE],
];

/** These keep a script from the machine's containers and debugger. */
export const QUIET = ['--python=/usr/bin/python3', '--disable-containers', '--gdb='];

/** The `NAME=value` lines of a text, after an optional lead. */
export function assignments(text, lead = '') {
  const lines = text.matchAll(new RegExp(`^${lead && `.*${lead}`}([\\w ]+)=(.*)$`, 'gm'));
  return Object.fromEntries([...lines].map(([, name, value]) => [name, value]));
}

/** Configures a tree, the recent one unless `tree` is given, with more or other files. `seen` holds what meson.build saw. */
export function configureTree(args = [], files = {}, { tree = TREE, ...options } = {}) {
  const result = configureProject({ ...tree, ...files }, [...QUIET, ...args], options);
  const read = (name) => readFileSync(join(result.build, name), 'utf8');
  return {
    ...result,
    read,
    seen: assignments(result.stdout, 'seen '),
    compile: () => splitWords(JSON.parse(read('compile_commands.json'))[0].command),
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
