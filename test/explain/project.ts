/** A plain Meson project with one of each thing that `why` explains. */
export const PROJECT = {
  'meson_options.txt': `option('iscsi', type: 'feature', value: 'auto', description: 'iSCSI <disks>')
option('rbd', type: 'feature', value: 'auto')
option('maths', type: 'feature', value: 'auto')
option('gui', type: 'feature', value: 'disabled')
option('themes', type: 'feature', value: 'auto')
option('fast', type: 'feature', value: 'auto')
option('tracing', type: 'boolean', value: false)
option('motto', type: 'string', value: 'plain')
`,
  'meson.build': `project('shop', 'c', version: '2.0')
cc = meson.get_compiler('c')
iscsi = dependency('libiscsi', required: get_option('iscsi'), method: 'pkg-config')
maths = cc.find_library('m', required: get_option('maths'))
rados = cc.find_library('no-rados', required: get_option('rbd'))
images = cc.find_library('no-images', required: get_option('rbd'))
have_rbd = rados.found() and images.found()
have_fast = get_option('fast').require(maths.found()).require(cc.compiles('int x = lost_name;', name: 'fast path')).allowed()
data = configuration_data()
data.set('CONFIG_ISCSI', iscsi.found())
data.set('CONFIG_FAST', have_fast)
data.set('HAVE_STDIO_H', cc.has_header('stdio.h'))
data.set_quoted('MOTTO', get_option('motto'))
foreach name, found : {'disk': iscsi.found(), 'sums': maths.found()}
  data.set('DRIVER_' + name.to_upper(), found)
endforeach
sources = files('main.c')
if get_option('tracing')
  data.set('CONFIG_TRACE', true)
  sources += files('trace.c')
endif
if get_option('gui').allowed()
  subdir('gui')
endif
configure_file(output: 'config.h', configuration: data)
parts = import('sourceset').source_set()
parts.add(when: iscsi, if_true: files('iscsi.c'), if_false: files('no-disk.c'))
executable('shop', sources, parts.apply({}, strict: false).sources(), dependencies: maths)
subdir('tools')
`,
  'gui/meson.build': "has_themes = get_option('themes').allowed()\nexecutable('window', 'window.c')\n",
  'tools/meson.build': "if not have_rbd\n  subdir_done()\nendif\nexecutable('mirror', 'mirror.c')\n",
  ...Object.fromEntries(
    ['main', 'trace', 'iscsi', 'no-disk', 'spare', 'gui/window', 'tools/mirror'].map((name) => [`${name}.c`, '']),
  ),
};

/** Whatever this machine has installed, pkg-config finds nothing. */
export const NO_PACKAGES = { env: { PKG_CONFIG_LIBDIR: '/nonexistent', PKG_CONFIG_PATH: '' } };
