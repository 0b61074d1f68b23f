project('pocket', 'c', version: '1.0.0', license: 'MIT', meson_version: '>=1.0.0',
        default_options: ['c_std=gnu11', 'warning_level=2'])

fs = import('fs')
keyval = import('keyval')
sourceset = import('sourceset')

cc = meson.get_compiler('c')
host_os = host_machine.system()

# The configure stage chooses the targets. Plain Meson has no such stage, and builds them all.
config_host_mak = meson.current_build_dir() / 'config-host.mak'
if fs.is_file(config_host_mak)
  target_dirs = keyval.load(config_host_mak)['TARGET_DIRS'].split()
else
  target_dirs = ['riscv32-softmmu'] + (host_os == 'linux' ? ['riscv32-linux-user'] : [])
endif

add_project_arguments(cc.get_supported_arguments(
  '-fno-common', '-Wformat-security', '-Wmissing-prototypes', '-Wshadow', '-Wstrict-prototypes',
  '-Wundef', '-Wvla', '-Wwrite-strings', '-Wno-unused-parameter',
), language: 'c')
static_link_args = get_option('prefer_static') ? ['-static'] : []

zlib = dependency('zlib', method: 'pkg-config', required: get_option('zlib'))

config_host = configuration_data()
config_host.set_quoted('POCKET_VERSION', meson.project_version())
config_host.set('CONFIG_ZLIB', zlib.found())
config_host.set('CONFIG_TRACE', get_option('trace'))
config_host.set('HAVE_TIMESPEC_GET', cc.has_function('timespec_get', prefix: '#include <time.h>'))
config_host.set('HAVE_IO_H', cc.has_header('io.h'))
config_host.set('HAVE_BUILTIN_EXPECT', cc.links('int main(int n, char **v) { return __builtin_expect(n, 1); }',
                                                name: '__builtin_expect'))
configure_file(output: 'config-host.h', configuration: config_host)

includes = include_directories('.', 'include')

common_ss = sourceset.source_set()  # in every emulator
system_ss = sourceset.source_set()  # in system emulators, as Kconfig chooses
user_ss = sourceset.source_set()    # in user-mode emulators

subdir('scripts')
subdir('util')
subdir('target/riscv')
subdir('hw')
subdir('system')
subdir('linux-user')

emulators = {}
foreach target : target_dirs
  config_target = keyval.load('configs/targets' / target + '.mak')
  arch = config_target['TARGET_ARCH']
  target_data = configuration_data()
  target_data.set_quoted('TARGET_ARCH', arch)
  target_data.set('TARGET_ELF_MACHINE', config_target['TARGET_ELF_MACHINE'])
  configure_file(output: target + '-config-target.h', configuration: target_data)

  target_ss = sourceset.source_set()
  target_ss.add_all(common_ss)
  if target.endswith('-softmmu')
    devices_mak = target + '-config-devices.mak'
    config_devices = keyval.load(configure_file(
      input: ['default-configs' / target + '.mak', 'Kconfig'],
      output: devices_mak,
      depfile: devices_mak + '.d',
      capture: true,
      command: [minikconf, get_option('default_devices') ? '--defconfig' : '--allnoconfig',
                devices_mak, '@DEPFILE@', '@INPUT@', 'CONFIG_' + arch.to_upper() + '=y',
                config_host.get('HAVE_TIMESPEC_GET') ? ['CONFIG_HOST_CLOCK=y'] : []]))
    devices_data = configuration_data()
    foreach symbol, _ : config_devices
      devices_data.set(symbol, 1)
    endforeach
    configure_file(output: target + '-config-devices.h', configuration: devices_data)
    config_target += config_devices
    target_ss.add_all(system_ss)

    variants = {'pocket-system-' + arch: 'console'}
    if host_os == 'windows'
      variants += {'pocket-system-' + arch + 'w': 'windows'}
      target_ss.add(import('windows').compile_resources('version.rc', include_directories: includes))
    endif
  else
    target_ss.add_all(user_ss)
    variants = {'pocket-' + arch: 'console'}
  endif

  chosen = target_ss.apply(config_target, strict: false)
  foreach name, subsystem : variants
    emulators += {name: executable(name, chosen.sources(),
      c_args: ['-DCONFIG_TARGET="@0@-config-target.h"'.format(target),
               '-DCONFIG_DEVICES="@0@-config-devices.h"'.format(target)],
      include_directories: includes,
      dependencies: [pocketutil, chosen.dependencies()],
      link_args: static_link_args,
      win_subsystem: subsystem,
      install: true)}
  endforeach
endforeach

subdir('tests')
subdir('docs')

summary({'target list': ' '.join(target_dirs), 'default devices': get_option('default_devices')},
        bool_yn: true, section: 'Targets')
summary({'zlib': zlib, 'instruction trace': get_option('trace'), 'Documentation': sphinx_build.found()},
        bool_yn: true, section: 'Features')
