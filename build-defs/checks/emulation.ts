/** Accelerators, vhost, networking and host devices. */

import type { Attempt, Check } from '../../src/configure/declared/types.ts';
import { any, EMPTY_MAIN, feature, library, SYSTEM_TARGET } from './shorthand.ts';

/** Xen's interface versions, newest first: what came with each, and the libraries that it adds. */
const XEN_STABLE = '-lxenforeignmemory -lxengnttab -lxenevtchn';
const XEN_INTERFACES: readonly (readonly [version: number, probe: Attempt, libs: string])[] = [
  [
    41100,
    { functions: ['xenforeignmemory_map_resource', 'xendevicemodel_pin_memory_cacheattr'] },
    `-lxendevicemodel ${XEN_STABLE} -lxentoolcore`,
  ],
  [
    41000,
    { functions: ['xenforeignmemory_map2', 'xentoolcore_restrict_all'] },
    `-lxendevicemodel ${XEN_STABLE} -lxentoolcore`,
  ],
  [40900, { functions: ['xendevicemodel_open'] }, `-lxendevicemodel ${XEN_STABLE}`],
  [40800, { functions: ['xengnttab_grant_copy'] }, XEN_STABLE],
  [40701, { functions: ['xengnttab_map_grant_ref'] }, XEN_STABLE],
  [40600, { functions: ['xc_reserved_device_memory_map'] }, ''],
  [40500, { functions: ['xc_hvm_create_ioreq_server'] }, ''],
  [40200, { functions: ['xc_hvm_inject_msi'] }, ''],
];

const xenPackages = (when: string, ...guest: string[]): Attempt => ({
  when: [when, 'xen-package'],
  packages: ['xencontrol', 'xenstore', ...guest, 'xenforeignmemory', 'xengnttab', 'xenevtchn', 'xendevicemodel'],
  optionalPackages: ['xentoolcore'],
  provides: ['CONFIG_XEN_CTRL_INTERFACE_VERSION={versionCode}'],
  addsAsScript: ['$xen_pc <- {cflags}'],
});

/** A check that later trees leave to Meson, although they still keep its flag in a variable. */
const accelerator = (name: string, rest: Partial<Check> = {}): Check => ({
  name,
  flag: name,
  applies: `script:supported_${name}_target()`,
  ...rest,
});

const onLinux = { auto: 'os:linux', needs: 'os:linux' };

export const EMULATION: readonly Check[] = [
  {
    name: 'tcg',
    flag: 'tcg',
    applies: true,
    when: any('!writes:CONFIG_TCG', 'set:softmmu=yes', 'set:linux_user=yes', 'set:bsd_user=yes'),
    auto: 'target:*',
    provides: ['CONFIG_TCG'],
  },
  { name: 'tci-wanted', when: any('set:tcg_interpreter=yes', 'set:tcg_interpreter=true') },
  { name: 'tcg-interpreter', when: ['tci-wanted', 'tcg'], provides: ['CONFIG_TCG_INTERPRETER'] },
  {
    name: 'tcg-back-end',
    applies: 'script:try --enable-tcg-interpreter',
    required: true,
    needs: any('!set:ARCH=unknown', 'tci-wanted'),
    remedy: 'Pass --enable-tcg-interpreter.',
  },
  {
    name: 'interpreter-prefix',
    when: 'set:interp_prefix',
    provides: ['CONFIG_QEMU_INTERP_PREFIX={tree:interpreterPrefix}'],
  },
  accelerator('kvm'),
  accelerator('hax'),
  accelerator('hvf', { lenient: true, needs: 'os:darwin', headers: ['Hypervisor/hv.h'], addsAsScript: ['Hypervisor'] }),
  accelerator('whpx', { headers: ['WinHvPlatform.h', 'WinHvEmulation.h'] }),
  { name: 'xen-package', packages: ['xencontrol'] },
  { name: 'xen-header', headers: ['xenctrl.h'] },
  { name: 'xen-guest-library', when: 'script:xenguest', libs: '-lxenguest' },
  feature('xen', ['CONFIG_XEN_BACKEND', 'XEN_CFLAGS={cflags}', 'XEN_LIBS={libs}'], {
    either: [
      xenPackages('script:xenguest', 'xenguest'),
      xenPackages('!script:xenguest'),
      ...XEN_INTERFACES.map(([version, probe, libs]) => ({
        ...probe,
        when: 'xen-header',
        libs: `-lxenstore -lxenctrl {xen-guest-library.libs} ${libs}`,
        provides: [`CONFIG_XEN_CTRL_INTERFACE_VERSION=${version}`],
      })),
    ],
  }),
  {
    name: 'xen-pci-passthrough',
    flag: 'xen-pci-passthrough',
    applies: 'script:User requested feature Xen PCI Passthrough',
    needs: ['os:linux', 'xen'],
  },

  feature('vhost-user', 'CONFIG_VHOST_USER', {
    needs: ['!os:windows', any('os:linux', '!script:vhost-user is only available on Linux')],
  }),
  feature('vhost-vdpa', 'CONFIG_VHOST_VDPA', onLinux),
  feature('vhost-kernel', 'CONFIG_VHOST_KERNEL', onLinux),
  feature('vhost-user-blk-server', 'CONFIG_VHOST_USER_BLK_SERVER', onLinux),
  feature('vhost-scsi', 'CONFIG_VHOST_SCSI', { needs: 'vhost-kernel' }),
  feature('vhost-vsock', 'CONFIG_VHOST_VSOCK', { needs: 'vhost-kernel' }),
  feature('vhost-crypto', 'CONFIG_VHOST_CRYPTO', { needs: 'vhost-user' }),
  feature('vhost-user-fs', 'CONFIG_VHOST_USER_FS', { needs: 'vhost-user' }),
  { name: 'vhost-user-vsock', when: ['vhost-vsock', 'vhost-user'], provides: ['CONFIG_VHOST_USER_VSOCK'] },
  { name: 'vhost-net-user', when: 'vhost-user', provides: ['CONFIG_VHOST_NET_USER'] },
  { name: 'vhost-net-vdpa', when: 'vhost-vdpa', provides: ['CONFIG_VHOST_NET_VDPA'] },
  feature('vhost-net', 'CONFIG_VHOST_NET', {
    auto: any('vhost-user', 'vhost-kernel', ['script:"$vhost_net_vdpa" = "yes" && vhost_net=yes', 'vhost-vdpa']),
  }),
  feature('multiprocess', 'CONFIG_MULTIPROCESS_ALLOWED'),

  feature('vde', library('VDE'), { headers: ['libvdeplug.h'], libs: '-lvdeplug', functions: ['vde_open_real'] }),
  feature('netmap', 'CONFIG_NETMAP', {
    headers: ['inttypes.h', 'net/if.h', 'net/netmap.h', 'net/netmap_user.h'],
    compiles: '_Static_assert(NETMAP_API >= 11 && NETMAP_API <= 15, "the tree knows netmap 11 to 15");',
  }),
  feature('slirp-smbd', 'CONFIG_SLIRP_SMBD', { needs: '!os:windows' }),
  {
    name: 'smbd',
    when: any('slirp-smbd', 'slirp', ['!writes:CONFIG_SLIRP_SMBD', '!writes:CONFIG_SLIRP']),
    provides: ['CONFIG_SMBD_COMMAND="{set:smbd}"'],
  },
  feature('rdma', library('RDMA'), {
    headers: ['rdma/rdma_cma.h'],
    libs: '-lrdmacm -libverbs -libumad',
    links: EMPTY_MAIN,
  }),
  feature('pvrdma', 'CONFIG_PVRDMA', {
    needs: 'rdma',
    headers: ['sys/mman.h'],
    functions: ['mremap'],
    symbols: ['MREMAP_FIXED'],
  }),
  { name: 'rdma-iova', headers: ['infiniband/verbs.h'], libs: '-libverbs', functions: ['ibv_reg_mr_iova'] },
  { name: 'rdma-without-iova', when: ['pvrdma', '!rdma-iova'], addsAsScript: ['-DLEGACY_RDMA_REG_MR'] },

  feature('tpm', 'CONFIG_TPM', { needs: '!os:windows' }),
  feature('rng-none', 'CONFIG_RNG_NONE'),
  feature('virtfs', 'CONFIG_VIRTFS', {
    // Without a system target the script neither looks for it nor takes back the flag.
    auto: SYSTEM_TARGET,
    needs: any(`!${SYSTEM_TARGET}`, ['os:linux', 'cap-ng', 'attr']),
  }),
  feature('smartcard', library('SMARTCARD'), { packages: ['libcacard >= 2.5.1'] }),
  feature('libusb', library('USB_LIBUSB', 'LIBUSB'), { packages: ['libusb-1.0 >= 1.0.13'] }),
  feature('usb-redir', library('USB_REDIR'), { packages: ['libusbredirparser-0.5 >= 0.6'] }),
];
