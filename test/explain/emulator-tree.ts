import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { repoRoot } from '../support/index.ts';

const TARGETS = { ant: 'ANT', bee: 'BEE', beeel: 'BEE' };

/** An emulator with three targets. `beeel` is the little-endian `bee`, and only it can use the accelerator. */
export const EMULATOR = {
  'meson_options.txt': `option('default_devices', type: 'boolean', value: true)
option('turbo', type: 'feature', value: 'auto')
option('strong', type: 'feature', value: 'auto')
option('weak', type: 'feature', value: 'auto')
option('balloon', type: 'feature', value: 'auto')
option('fence', type: 'feature', value: 'disabled')
option('iscsi', type: 'feature', value: 'disabled')
option('plugin', type: 'feature', value: 'disabled')
option('installer', type: 'feature', value: 'auto')
option('paint', type: 'feature', value: 'disabled')
option('gloss', type: 'feature', value: 'disabled')
option('sanitize', type: 'boolean', value: false)
option('tracer', type: 'combo', choices: ['none', 'log', 'ring', 'pipe', 'net'])
`,
  'meson.build': `project('hive', 'c', default_options: ['optimization=2'])
cc = meson.get_compiler('c')
keyval = import('keyval')
add_project_arguments(cc.get_supported_arguments('-Wundef', '-Wno-such-warning'), language: 'c')
if get_option('sanitize')
  add_project_arguments('-fno-omit-frame-pointer', language: 'c')
endif
assert(cc.compiles('int x;', args: '-fno-builtin'))

if get_option('strong').disabled() and get_option('weak').disabled()
  error('one cipher is needed')
endif
strong = cc.find_library('m', required: get_option('strong'))
weak = dependency('', required: false)
if not strong.found()
  weak = cc.find_library('c', required: get_option('weak'))
endif
have_fence = get_option('fence').require(host_machine.system() == 'haiku', error_message: 'fences need Haiku').allowed()
iscsi = dependency('libiscsi', required: get_option('iscsi'), method: 'pkg-config')
if get_option('plugin').allowed()
  subproject('plugin')
endif
if host_machine.system() == 'haiku'
  find_program('packer', required: get_option('installer'))
elif get_option('installer').enabled()
  error('installers need Haiku')
endif
have_balloon = get_option('balloon').allowed()
have_paint = get_option('paint').allowed()
have_gloss = get_option('gloss').require(have_paint, error_message: 'it needs Paint').allowed()
accelerators = []
if get_option('turbo').allowed()
  accelerators += 'CONFIG_TURBO'
endif
configure_file(output: 'config-host.h', configuration: {
  'CONFIG_STRONG': strong.found(),
  'CONFIG_ISCSI': iscsi.found(),
  'CONFIG_PAINT': have_paint,
})
host_data = configuration_data()
host_data.set('CONFIG_WEAK', weak.found())
host_data.set('CONFIG_FENCE', have_fence)
host_data.set('CONFIG_TRACE_RING', get_option('tracer') == 'ring')
configure_file(output: 'config-more.h', configuration: host_data)
meson.add_postconf_script('scripts/mark.py')

parts = import('sourceset').source_set()
parts.add(files('main.c'))
subdir('hw')
foreach target : keyval.load(meson.current_build_dir() / 'config-host.mak')['TARGET_DIRS'].split()
  facts = keyval.load('configs/targets' / target + '.mak')
  given = ['CONFIG_' + facts['TARGET_ARCH'].to_upper() + '=y', 'CONFIG_BIG=' + facts['BIG']]
  given += have_balloon ? ['CONFIG_BALLOON_POSSIBLE=y'] : []
  target_data = configuration_data()
  foreach accelerator : target == 'beeel-softmmu' ? accelerators : []
    given += accelerator + '=y'
    target_data.set(accelerator, true)
  endforeach
  configure_file(output: target + '-config-target.h', configuration: target_data)
  devices = keyval.load(configure_file(
    input: ['default-configs' / target + '.mak', 'Kconfig'], output: target + '-config-devices.mak', capture: true,
    command: [find_program('scripts/minikconf.py'), get_option('default_devices') ? '--defconfig' : '--allnoconfig',
              target + '-config-devices.mak', target + '.d', '@INPUT@', given]))
  executable('hive-' + target, parts.apply(devices, strict: false).sources())
endforeach
`,
  Kconfig: `config ANT
    bool
config BEE
    bool
config BIG
    bool
config TURBO
    bool
config BALLOON_POSSIBLE
    bool
config BALLOON
    bool
    default y
    depends on BALLOON_POSSIBLE && TURBO
config HILL
    bool
    default y
    depends on ANT
    imply LAMP
config COMB
    bool
    default y
    depends on BEE && !BIG
    select WAX
config SWARM
    bool
config HONEY
    bool
    default y
    depends on BEE && !BIG && JAR
config JAR
    bool
    depends on !JARLESS
config JARLESS
    bool
    default y
config WAX
    bool
config LAMP
    bool
config BUS
    bool
config BELL
    bool
    depends on BUS
    depends on WIRE
config WIRE
    bool
config NEST
    bool
    default y
    depends on ANT && BEE
`,
  'hw/meson.build': `parts.add(when: 'CONFIG_HILL', if_true: files('hill.c'))
parts.add(when: 'CONFIG_COMB', if_true: files('comb.c'))
parts.add(when: 'CONFIG_LAMP', if_true: files('lamp.c'))
parts.add(when: 'CONFIG_BELL', if_true: files('bell.c'))
`,
  'hw/hill.c': `#include "hw/names.h"
static const VMStateDescription saved = {
    .name = "door-bell",
};
DEFINE_MACHINE("hill", set_up_hill)
`,
  'hw/comb.c': 'static const TypeInfo comb = {\n    .name = MACHINE_TYPE_NAME("comb"),\n};\n',
  'hw/lamp.c': 'static const TypeInfo lamp = {\n    .name = TYPE_LAMP,\n};\n',
  'hw/bell.c': 'static const BusTypeInfo bell = {\n    .generic_name = "door-bell",\n};\n',
  'include/hw/names.h': '#define TYPE_LAMP "desk-lamp"\n',
  'system/qdev-monitor.c': 'static const Alias aliases[] = {\n    { "desk-lamp", "light" },\n};\n',
  'main.c': '',
  'subprojects/plugin.wrap': '[wrap-file]\n',
  'subprojects/packagecache/plugin/meson.build': "project('plugin')\n",
  'scripts/minikconf.py': readFileSync(join(repoRoot, 'examples/pocket/scripts/minikconf.py'), 'utf8'),
  'scripts/mark.py': `#!/bin/sh\necho "$MESON_BUILD_ROOT" > "$MESON_SOURCE_ROOT/last-build"\n`,
  ...Object.fromEntries(
    Object.entries(TARGETS).flatMap(([name, arch]) => [
      [`configs/targets/${name}-softmmu.mak`, `TARGET_ARCH=${arch.toLowerCase()}\nBIG=${name === 'bee' ? 'y' : 'n'}\n`],
      [`default-configs/${name}-softmmu.mak`, name === 'bee' ? 'CONFIG_SWARM=y\n' : ''],
    ]),
  ),
};
