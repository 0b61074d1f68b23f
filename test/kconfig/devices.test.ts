/** Device selection through the real command, on a small tree with two architectures. */
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { configureProject, exec, needs, repoRoot, scratch, tsconfigure } from '../support/index.ts';

const RESOLVER = readFileSync(join(repoRoot, 'examples/pocket/scripts/minikconf.py'), 'utf8');

const TREE = {
  'meson.build': `project('duo')
keyval = import('keyval')
foreach target : keyval.load(meson.current_build_dir() / 'config-host.mak')['TARGET_DIRS'].split()
  mak = target + '-config-devices.mak'
  configure_file(input: ['default-configs' / target + '.mak', 'Kconfig'], output: mak, depfile: mak + '.d', capture: true,
                 command: [find_program('scripts/minikconf.py'), '--defconfig', mak, '@DEPFILE@', '@INPUT@'])
endforeach
`,
  'scripts/minikconf.py': RESOLVER,
  'configs/targets/aarch64-softmmu.mak': 'TARGET_ARCH=aarch64\n',
  'configs/targets/x86_64-softmmu.mak': 'TARGET_ARCH=x86_64\n',
  'default-configs/aarch64-softmmu.mak': 'CONFIG_ARM_VIRT=y\ninclude old.mak\n',
  'default-configs/old.mak': 'CONFIG_OLD_BOARD=y\n',
  'default-configs/x86_64-softmmu.mak': 'CONFIG_MICROVM=y\nCONFIG_Q35=y\n',
  Kconfig: `config ARM_VIRT
    select UART
    select VIRTIO
    imply SOUND
config OLD_BOARD
config MICROVM
    select VIRTIO
config Q35
config RISCV_VIRT
config UART
config SOUND
config RARE
config VIRTIO
config VIRTIO_NET
    default y
    depends on VIRTIO
config VIRTIO_BLK
    default y
    depends on VIRTIO
`,
};
const ARM = '--target-list=aarch64-softmmu';

const devicesOf = ({ build, status, output }, arch = 'aarch64') => {
  expect(status, output).toBe(0);
  return readFileSync(join(build, `${arch}-softmmu-config-devices.mak`), 'utf8')
    .replace(/CONFIG_(\w+)=y\n/g, '$1 ')
    .trim();
};

test.for([
  [[], 'ARM_VIRT OLD_BOARD SOUND UART VIRTIO VIRTIO_BLK VIRTIO_NET'],
  [['--devices=aarch64-virt-minimal'], 'ARM_VIRT UART VIRTIO'],
  [
    ['--devices=arm-virt, CONFIG_SOUND', '--devices=bundle-virtio -virtio-net'],
    'ARM_VIRT SOUND UART VIRTIO VIRTIO_BLK',
  ],
  [['--devices=-OLD_BOARD,SOUND=n'], 'ARM_VIRT UART VIRTIO VIRTIO_BLK VIRTIO_NET'],
  [['--devices=default,RARE,-ARM_VIRT'], 'OLD_BOARD RARE'],
])('%j', ([args, expected]) => {
  expect(devicesOf(configureProject(TREE, [ARM, ...args]))).toBe(expected);
});

test('with several targets, each takes what is its own', () => {
  const run = configureProject(TREE, ['--devices=ARM_VIRT,x86-microvm,x86_64:RARE']);
  expect(devicesOf(run)).toBe('ARM_VIRT UART VIRTIO VIRTIO_BLK VIRTIO_NET');
  expect(devicesOf(run, 'x86_64')).toBe('MICROVM RARE VIRTIO VIRTIO_BLK VIRTIO_NET');
  const cloud = configureProject(TREE, ['--devices=cloud-host']);
  expect([devicesOf(cloud), devicesOf(cloud, 'x86_64')]).toEqual(['ARM_VIRT UART VIRTIO VIRTIO_BLK VIRTIO_NET', 'Q35']);
});

test.for([
  [[ARM, '--devices=ARM_VRIT'], 2, 'Did you mean ARM_VIRT?'],
  [[ARM, '--devices=cloud-hots'], 2, 'Did you mean cloud-host?'],
  [[ARM, '--devices=gone.mak'], 2, 'there is no file'],
  [[ARM, '--devices=x86_64:Q35'], 2, 'x86_64-softmmu is not among the targets'],
  [[ARM, '--devices=,'], 2, 'needs at least one'],
  [['--devices=RARE'], 1, '--devices=aarch64:RARE'],
  [
    [ARM, '--devices=ARM_VIRT,-UART'],
    1,
    /Kconfig:2: ARM_VIRT selects UART\n.*--devices sets CONFIG_ARM_VIRT=y\n.*\n.*--devices sets CONFIG_UART=n/,
  ],
])('%j is refused', ([args, status, words]) => {
  const run = configureProject(TREE, args);
  expect(run.stderr).toMatch(words);
  expect(run.status).toBe(status);
});

test('every ready selection loads', () => {
  for (const file of readdirSync(join(repoRoot, 'default-configs'))) {
    expect(devicesOf(configureProject(TREE, [ARM, `--devices=${file.replace('.mak', '')}`]))).not.toBe('');
  }
});

test('files saved in other ways give the same devices', () => {
  const utf16 = (text) => Buffer.from(`\ufeff${text.replaceAll('\n', ' \r\n')}`, 'utf16le');
  const run = configureProject(
    {
      ...TREE,
      Kconfig: utf16(TREE.Kconfig.replaceAll('    ', '\t')),
      'default-configs/aarch64-softmmu.mak': '\ufeffCONFIG_ARM_VIRT=y\t\r\ninclude old.mak \r\n',
      'default-configs/old.mak': Buffer.from('# f\xfcr alte Ger\xe4te\nCONFIG_OLD_BOARD=y', 'latin1'),
      'scripts/minikconf.py': RESOLVER.replaceAll('\n', '\r\n'),
    },
    [ARM],
  );
  expect(devicesOf(run)).toBe('ARM_VIRT OLD_BOARD SOUND UART VIRTIO VIRTIO_BLK VIRTIO_NET');
});

test('Ninja sees a changed selection file, and a device file that was deleted', async (context) => {
  needs(context, 'ninja');
  const mine = join(scratch({ 'my board.mak': 'CONFIG_UART=y\n' }), 'my board.mak');
  const chosen = configureProject(TREE, [ARM, `--devices=${mine}`]);
  // File times come from a clock that ticks every few milliseconds, and the edit must be newer than build.ninja.
  await setTimeout(30);
  writeFileSync(mine, 'CONFIG_RARE=y\n');
  expect(devicesOf({ ...chosen, ...exec(['ninja', '-C', chosen.build]) })).toBe('RARE');

  const run = configureProject(TREE, [ARM]);
  writeFileSync(join(run.source, 'default-configs/aarch64-softmmu.mak'), 'CONFIG_UART=y\n');
  rmSync(join(run.source, 'default-configs/old.mak'));
  expect(devicesOf({ ...run, ...exec(['ninja', '-C', run.build]) })).toBe('UART');
});

test("a fork's changed script is run, and --devices then says why it cannot work", (context) => {
  needs(context, 'python3');
  const fork = { ...TREE, 'scripts/minikconf.py': `${RESOLVER}print('CONFIG_FORKED=y')\n` };
  expect(devicesOf(configureProject(fork, [ARM]))).toMatch(/^ARM_VIRT .* FORKED$/);
  expect(configureProject(fork, [ARM, '--devices=UART']).stderr).toContain('is not a version that it reproduces');
});

test('kconfig lists, searches, and shows what selects a symbol', () => {
  const { build, source } = configureProject(TREE, []);
  const kconfig = (...args) => tsconfigure(['kconfig', ...args], { cwd: build });
  expect(kconfig('virtio').stdout).toMatch(
    /^VIRTIO {2}on .*Selected by:\n +ARM_VIRT +on +Kconfig:3\n +MICROVM +off .*Needed by:.*Also matching:\n +VIRTIO_BLK/s,
  );
  const names = (...args) => JSON.parse(kconfig('--json', ...args).stdout).map(({ name }) => name);
  expect(names('--on', '--target=x86_64-softmmu')).toEqual(['MICROVM', 'Q35', 'VIRTIO', 'VIRTIO_BLK', 'VIRTIO_NET']);
  expect(names(`--source-path=${source}`, 'board')).toEqual(['BUNDLE_VIRTUAL_BOARD', 'OLD_BOARD']);
  expect(kconfig('--selections').stdout).toMatch(/x86-microvm +The x86.*BUNDLE_VIRTIO +A disk/s);
  expect(kconfig('UARD').stderr).toContain('Did you mean UART?');
  expect(kconfig('--target=aarch64')).toMatchObject({ status: 2, stderr: expect.stringContaining('aarch64-softmmu') });
});

test("a board with CXL's ACPI tables gets what they need to link and start", () => {
  const extra =
    'config ARM_VIRT select ACPI_CXL\nconfig ACPI_CXL config PXB config PCIE_PORT config CXL depends on PXB config CXL_MEM_DEVICE';
  const run = configureProject({ ...TREE, Kconfig: TREE.Kconfig + extra }, [ARM, '--devices=ARM_VIRT']);
  expect(devicesOf(run)).toBe('ACPI_CXL ARM_VIRT CXL CXL_MEM_DEVICE PCIE_PORT PXB UART VIRTIO');
});

test('a tree that never asks Kconfig refuses --devices', () => {
  const { status, stderr } = configureProject({ ...TREE, 'meson.build': "project('duo')" }, [ARM, '--devices=UART']);
  expect(stderr).toContain('--devices cannot take effect');
  expect(status).toBe(1);
});

const withFile = (text, list = 'FILE', name = 'mine.mak') =>
  configureProject(TREE, [ARM, `--devices=${list.replace('FILE', join(scratch({ [name]: text }), name))}`]);

test.for([
  ['CONFIG_OLD_BOARD=n\n', 'FILE,-SOUND', 'ARM_VIRT UART VIRTIO VIRTIO_BLK VIRTIO_NET'],
  ['#CONFIG_ARM_VIRT is not set \r\n', 'FILE', 'OLD_BOARD'],
  ['CONFIG_RARE=y\nCONFIG_UART=y\n# CONFIG_RARE is not set\n', 'FILE', 'UART'],
  ['# CONFIG_RARE is not set\nCONFIG_RARE=y\n# CONFIG_RARE is not set by default\n', 'FILE', 'RARE'],
])('the file %j acts as the same list does', ([text, list, expected]) => {
  const run = withFile(text, list, '.config');
  expect(devicesOf(run)).toBe(expected);
  expect(run.stderr).toBe('');
});

test('a file from a pipe still counts in the next run', () => {
  const run = configureProject(TREE, [ARM, '--devices=aarch64:/dev/stdin'], { input: 'CONFIG_RARE=y\n' });
  expect(devicesOf(run)).toBe('RARE');
  expect(tsconfigure(['regenerate'], { cwd: run.build }).status).toBe(0);
  expect(devicesOf(run)).toBe('RARE');
});

test('a line or a file without effect gives a warning', () => {
  expect(withFile('CONFIG_RARE=y\n# CONFIG_SUOND is not set\n').stderr).toMatch(/mine.mak:2: warning: .*SUOND.*SOUND/s);
  expect(withFile('# CONFIG_SOUND=n\n').stderr).toContain('turns nothing on or off');
});

test('in a device file of the tree, "is not set" stays a comment, with a warning', () => {
  const text = 'CONFIG_ARM_VIRT=y\n# CONFIG_SOUND is not set\n# CONFIG_RARE is not set\n# CONFIG_GONE is not set\n';
  const run = configureProject({ ...TREE, 'default-configs/aarch64-softmmu.mak': text }, [ARM]);
  expect(devicesOf(run)).toContain('SOUND');
  expect(run.stderr.match(/mak:\d: warning: \w+/g)).toEqual(['mak:2: warning: SOUND']);
});
