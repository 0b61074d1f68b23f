/** The guest agent, and what its Windows build needs. */

import type { Check } from '../../src/configure/declared/types.ts';
import { any, feature, SYSTEM_TARGET } from './shorthand.ts';

const FOR_WINDOWS = ['os:windows', '!set:guest_agent=no'];
const DLL_FOLDER = '{pkg:glib-2.0:prefix}/bin';

export const GUEST_AGENT: readonly Check[] = [
  feature('guest-agent', 'CONFIG_GUEST_AGENT', { when: any(SYSTEM_TARGET, 'tools'), needs: '!os:haiku' }),
  {
    name: 'vss',
    when: [...FOR_WINDOWS, '!set:vss_win32_sdk=no'],
    required: '!set:vss_win32_sdk=',
    either: [
      { when: 'set:vss_win32_sdk=', cflags: '-isystem {set:source_path}' },
      { when: '!set:vss_win32_sdk=', cflags: '-isystem {set:vss_win32_sdk}' },
    ].map((attempt) => ({ ...attempt, headers: ['inc/win2003/vss.h'] })),
    provides: ['CONFIG_QGA_VSS', 'QGA_VSS_PROVIDER=qga/vss-win32/qga-vss.dll qga/vss-win32/qga-vss.tlb'],
    addsAsScript: ['$vss_win32_include <- {cflags}', '-lole32'],
    remedy: "Give --with-vss-sdk the folder of Microsoft's VSS SDK that holds inc/, on a path without spaces.",
  },
  {
    name: 'windows-sdk',
    when: 'vss',
    required: true,
    either: [
      { when: 'set:win_sdk=no', provides: ['WIN_SDK=""'] },
      { when: '!set:win_sdk=', provides: ['WIN_SDK="{set:win_sdk}"'] },
    ],
    remedy: 'Name its folder with --with-win-sdk=PATH.',
  },
  {
    name: 'ntddscsi',
    when: FOR_WINDOWS,
    headers: ['windows.h', 'ntddscsi.h'],
    symbols: ['IOCTL_SCSI_GET_ADDRESS'],
    provides: ['CONFIG_QGA_NTDDSCSI'],
    addsAsScript: ['-lsetupapi'],
  },
  { name: 'vss-in-installer', when: 'vss', cflags: '-D InstallVss' },
  feature(
    'guest-agent-msi',
    ['QEMU_GA_MSI_ENABLED=yes', 'CONFIG_QGA_MSI', 'QEMU_GA_MSI_WITH_VSS={vss-in-installer.cflags}'],
    {
      needs: ['os:windows', 'guest-agent'],
      program: 'wixl',
      either: [
        { when: 'cpu:x86_64', provides: ['QEMU_GA_MSI_ARCH=-a x64 -D Arch=64'] },
        { when: 'cpu:i386', provides: ['QEMU_GA_MSI_ARCH=-D Arch=32'] },
      ],
    },
  ),
  {
    name: 'installer-details',
    when: 'os:windows',
    provides: [
      'QEMU_GA_MANUFACTURER={set:QEMU_GA_MANUFACTURER|QEMU}',
      'QEMU_GA_DISTRO={set:QEMU_GA_DISTRO|Linux}',
      `QEMU_GA_MSI_MINGW_BIN_PATH=${DLL_FOLDER}`,
    ],
    either: [
      { when: 'script:-D Mingw_dlls', provides: [`QEMU_GA_MSI_MINGW_DLL_PATH=-D Mingw_dlls=${DLL_FOLDER}`] },
      { provides: [`QEMU_GA_MSI_MINGW_DLL_PATH=${DLL_FOLDER}`] },
    ],
  },
  {
    name: 'installer-version',
    when: 'os:windows',
    either: [
      { when: 'set:QEMU_GA_VERSION=', provides: ['QEMU_GA_VERSION={tree:version}'] },
      { provides: ['QEMU_GA_VERSION={set:QEMU_GA_VERSION}'] },
    ],
  },
];
