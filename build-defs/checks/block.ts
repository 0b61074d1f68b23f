/** Image formats and storage. */

import type { Check } from '../../src/configure/declared/types.ts';
import { any, feature, library, SYSTEM_TARGET } from './shorthand.ts';

const FORMATS = ['bochs', 'cloop', 'dmg', 'qcow1', 'vdi', 'vvfat', 'qed', 'parallels', 'sheepdog'];

const curl = { headers: ['curl/curl.h'], functions: ['curl_easy_init', 'curl_multi_setopt'] };

const glusterSince = (version: number, ...names: string[]): Check => ({
  name: `glusterfs-${version}`,
  when: 'glusterfs',
  packages: [`glusterfs-api >= ${version}`],
  provides: names.map((name) => `CONFIG_GLUSTERFS_${name}`),
});

const glusterCall = (name: string, code: string): Check => ({
  name: `glusterfs-${name.toLowerCase()}-stat`,
  when: 'glusterfs',
  cflags: '{glusterfs.cflags}',
  headers: ['glusterfs/api/glfs.h'],
  libs: '{glusterfs.libs}',
  links: `${code}\nint main(void) { return !glfs_new("volume"); }`,
  provides: [`CONFIG_GLUSTERFS_${name}_HAS_STAT`],
});

/** libmultipath expects the program to define these. */
const MULTIPATH_HOOKS = `unsigned mpath_mx_alloc_len;
int logsink;
struct udev *udev;
struct config *get_multipath_config(void) { return 0; }
void put_multipath_config(struct config *unused) { (void) unused; }`;

const multipath = (argument: string) => ({
  headers: ['libudev.h', 'mpath_persist.h'],
  libs: '-ludev -lmultipath -lmpathpersist',
  links: `${MULTIPATH_HOOKS}\nint main(void) { return !mpath_lib_init(${argument}); }`,
});

export const BLOCK: readonly Check[] = [
  ...FORMATS.map((name) => feature(name, `CONFIG_${name.toUpperCase()}`)),
  feature('replication', 'CONFIG_REPLICATION'),
  feature('live-block-migration', 'CONFIG_LIVE_BLOCK_MIGRATION'),
  {
    name: 'block-driver-lists',
    provides: [
      'CONFIG_BDRV_RW_WHITELIST={set:block_drv_rw_whitelist}',
      'CONFIG_BDRV_RO_WHITELIST={set:block_drv_ro_whitelist}',
    ],
  },
  feature('block-drv-whitelist-in-tools', 'CONFIG_BDRV_WHITELIST_TOOLS'),

  feature('xfsctl', 'CONFIG_XFS', { headers: ['xfs/xfs.h'], symbols: ['xfsctl'] }),
  feature('linux-aio', 'CONFIG_LINUX_AIO', {
    headers: ['libaio.h', 'sys/eventfd.h'],
    libs: '-laio',
    functions: ['io_setup'],
    symbols: ['io_set_eventfd'],
  }),
  feature('linux-io-uring', library('LINUX_IO_URING'), {
    packages: ['liburing'],
    addsAsScript: ['$linux_io_uring_libs <- {libs}'],
  }),
  feature('curl', library('CURL'), {
    either: [
      { ...curl, packages: ['libcurl'] },
      { ...curl, when: ['script:curl-config', '!curl-package'], configTool: 'curl-config' },
    ],
  }),
  { name: 'curl-package', packages: ['libcurl'] },
  feature('rbd', library('RBD'), { headers: ['rbd/librbd.h'], libs: '-lrbd -lrados', functions: ['rados_create'] }),
  feature('libiscsi', library('LIBISCSI'), { packages: ['libiscsi >= 1.9.0'] }),
  feature('libnfs', library('LIBNFS'), { packages: ['libnfs >= 1.9.3'] }),
  feature('libxml2', library('LIBXML2'), { packages: ['libxml-2.0'] }),
  feature('libssh', ['CONFIG_LIBSSH', 'LIBSSH_CFLAGS={libssh-0-8.cflags} {cflags}', 'LIBSSH_LIBS={libs}'], {
    packages: ['libssh'],
  }),
  {
    name: 'libssh-server-key',
    when: 'libssh',
    cflags: '{libssh.cflags}',
    libs: '{libssh.libs}',
    functions: ['ssh_get_server_publickey'],
  },
  { name: 'libssh-0-8', applies: 'script:-DHAVE_LIBSSH_0_8', when: 'libssh-server-key', cflags: '-DHAVE_LIBSSH_0_8' },

  feature('glusterfs', library('GLUSTERFS'), { packages: ['glusterfs-api >= 3'] }),
  glusterSince(4, 'XLATOR_OPT'),
  glusterSince(5, 'DISCARD'),
  glusterSince(6, 'FALLOCATE', 'ZEROFILL'),
  glusterCall('FTRUNCATE', 'int shorten(glfs_fd_t *file) { return glfs_ftruncate(file, 1, 0, 0); }'),
  glusterCall('IOCB', 'void complete(glfs_io_cbk callback) { callback(0, 1, 0, 0, 0); }'),

  feature('mpath', 'CONFIG_MPATH', {
    auto: SYSTEM_TARGET,
    needs: any('os:linux', `!${SYSTEM_TARGET}`),
    either: [{ ...multipath(''), provides: ['CONFIG_MPATH_NEW_API'] }, multipath('udev')],
  }),
];
