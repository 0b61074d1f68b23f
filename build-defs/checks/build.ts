/** The host, the directories and the kind of build. */

import type { Check } from '../../src/configure/declared/types.ts';
import { any, feature, STATIC, SYSTEM_TARGET } from './shorthand.ts';

const DIRECTORIES = [
  ...['prefix', 'bindir', 'libdir', 'libexecdir', 'includedir', 'sysconfdir', 'mandir'],
  ...['confdir', 'datadir', 'docdir', 'moddir', 'icondir', 'desktopdir'].map((name) => `qemu_${name}`),
];

const PLUGIN_SYMBOLS = 'plugins/qemu-plugins.symbols';

export const BUILD: readonly Check[] = [
  {
    name: 'directories',
    provides: [
      ...DIRECTORIES.map((name) => `${name}={set:${name}}`),
      'qemu_firmwarepath={set:firmwarepath}',
      'qemu_helperdir={set:libexecdir}',
    ],
    either: [
      { when: 'set:localedir', provides: ['qemu_localedir={set:localedir}'] },
      { provides: ['qemu_localedir={set:qemu_localedir}'] },
    ],
  },
  { name: 'state-directory', when: '!os:windows', provides: ['qemu_localstatedir={set:local_statedir}'] },
  { name: 'host-cpu', provides: ['ARCH={set:ARCH}'] },
  { name: 'big-endian', when: 'endian:big', provides: ['HOST_WORDS_BIGENDIAN'] },
  { name: 'posix', when: '!os:windows', provides: ['CONFIG_POSIX'] },
  { name: 'linux', when: 'os:linux', provides: ['CONFIG_LINUX'] },
  { name: 'darwin', when: 'os:darwin', provides: ['CONFIG_DARWIN'] },
  { name: 'solaris', when: 'os:sunos', provides: ['CONFIG_SOLARIS'] },
  { name: 'haiku', when: 'os:haiku', provides: ['CONFIG_HAIKU'] },
  { name: 'bsd', when: 'set:bsd=yes', provides: ['CONFIG_BSD'] },
  {
    name: 'windows',
    when: 'os:windows',
    provides: [
      'CONFIG_WIN32',
      'CONFIG_FILEVERSION={tree:resourceVersion}',
      'CONFIG_PRODUCTVERSION={tree:resourceVersion}',
    ],
  },
  { name: 'package-version', provides: ['PKGVERSION={set:pkgversion}'] },
  { name: 'static', when: STATIC, provides: ['CONFIG_STATIC'] },
  {
    name: 'default-devices',
    when: 'set:default_devices=yes',
    provides: ['CONFIG_MINIKCONF_MODE=--defconfig'],
    otherwise: { provides: ['CONFIG_MINIKCONF_MODE=--allnoconfig'] },
  },
  {
    name: 'werror',
    flag: 'werror',
    applies: true,
    auto: ['tree:.git', '!set:git_submodules_action=ignore', any('os:linux', 'os:windows')],
    addsAsScript: ['-Werror'],
  },
  { name: 'debug-info', when: 'set:debug_info=yes', addsAsScript: ['CFLAGS: -g'] },
  { name: 'optimization', when: 'set:debug=no', addsAsScript: ['CFLAGS: -O2'] },
  feature('debug-tcg', 'CONFIG_DEBUG_TCG'),
  feature('debug-mutex', 'CONFIG_DEBUG_MUTEX'),
  feature('debug-stack-usage', 'CONFIG_DEBUG_STACK_USAGE'),
  feature('qom-cast-debug', 'CONFIG_QOM_CAST_DEBUG'),
  feature('profiler', 'CONFIG_PROFILER'),
  feature('gcov', 'CONFIG_GCOV'),
  feature('gprof', 'CONFIG_GPROF', { addsAsScript: ['-p'] }),
  feature('tools', 'CONFIG_TOOLS', { auto: SYSTEM_TARGET }),
  feature('blobs', 'INSTALL_BLOBS=yes'),
  {
    name: 'edk2-firmware',
    when: any(...['arm', 'aarch64', 'i386', 'x86_64'].map((cpu) => `target:${cpu}-softmmu`)),
    required: true,
    program: 'bzip2',
    provides: ['DECOMPRESS_EDK2_BLOBS'],
  },
  { name: 'gettext', flag: 'gettext', applies: 'script:has xgettext', program: 'xgettext' },
  feature('sparse', 'SPARSE_CFLAGS=-Wbitwise -Wno-transparent-union -Wno-old-initializer -Wno-non-pointer-null', {
    program: 'sparse',
  }),
  { name: 'pod2man', provides: ['POD2MAN=pod2man --utf8'] },
  { name: 'iasl', runs: ['{set:iasl}', '-h'], provides: ['CONFIG_IASL={set:iasl}'] },
  {
    name: 'iasl-option',
    applies: 'script:-Diasl=',
    runs: ['{set:iasl}', '-h'],
    options: { iasl: '{set:iasl}' },
    otherwise: { options: { iasl: '' } },
  },

  feature('modules', ['CONFIG_MODULES', 'CONFIG_STAMP=_{tree:stamp}'], { needs: ['!os:windows', `!${STATIC}`] }),
  feature('module-upgrades', 'CONFIG_MODULE_UPGRADES', { needs: 'modules' }),
  feature('plugins', 'CONFIG_PLUGIN', {
    applies: 'script:--enable-plugins)',
    needs: [`!${STATIC}`, any('!script:TCG plugins not currently', ['!os:windows', '!set:tcg=disabled'])],
    addsAsScript: ['LIBS: -ldl'],
    either: [
      { when: '!writes:CONFIG_HAS_LD_DYNAMIC_LIST' },
      {
        when: 'os:darwin',
        provides: ['CONFIG_HAS_LD_EXPORTED_SYMBOLS_LIST=yes'],
        files: { 'qemu-plugins-ld64.symbols': '{tree:pluginSymbols}' },
      },
      {
        links: 'int main(void) { return 0; }',
        libs: `-Wl,--dynamic-list={set:source_path}/${PLUGIN_SYMBOLS}`,
        provides: ['CONFIG_HAS_LD_DYNAMIC_LIST=yes'],
        files: { 'qemu-plugins-ld.symbols': `{file:${PLUGIN_SYMBOLS}}` },
      },
    ],
  }),

  {
    name: 'flag-lists',
    provides: [
      ...['QEMU_CFLAGS', 'QEMU_CXXFLAGS', 'QEMU_OBJCFLAGS', 'QEMU_LDFLAGS', 'QEMU_INCLUDES', 'CFLAGS'],
      ...['HOST_DSOSUF', 'LDFLAGS_SHARED', 'LD_REL_FLAGS'],
    ]
      .map((name) => `${name}={set:${name}}`)
      .concat('CXXFLAGS={set:cxxflags}', 'LIBS+={set:LIBS}', 'LIBS_TOOLS+={set:libs_tools}', 'LIBS_QGA={set:libs_qga}'),
  },
];
