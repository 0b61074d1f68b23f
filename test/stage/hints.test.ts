import { expect, test } from 'vitest';
import { hintFor } from '../../src/configure/flags/hints.ts';
import { readHelp } from '../../src/configure/flags/script-help.ts';
import { nearest } from '../../src/host/suggest.ts';
import { configureProject } from '../support/index.ts';

test.for([
  ['--disable-sanitizers', ['--disable-containers'], []],
  ['--enable-hax', ['--enable-pam', '--enable-hvf'], []],
  ['CONFIG_VIRTIO_FOO', ['CONFIG_VIRTIO_NET', 'CONFIG_VIRTIO_GPU'], []],
  ['tile-linux-user', ['i386-linux-user', 'or1k-linux-user'], []],
  ['--enable-kmv', ['--enable-kvm', '--disable-kvm'], ['--enable-kvm']],
  ['--enabel-kvm', ['--enable-kvm'], ['--enable-kvm']],
  ['aarch64-softmu', ['aarch64-softmmu', 'arm-softmmu'], ['aarch64-softmmu']],
  ['virtionet', ['VIRTIO_NET', 'VIRTIO_MEM'], ['VIRTIO_NET']],
])('what is near %s', ([word, candidates, near]) => {
  expect(nearest(word, candidates)).toEqual(near);
});

const FEATURES = { asan: 'the address sanitizer', gio: 'GLib', 'linux-aio': 'AIO', libiscsi: '', containers: '' };
const KNOWN = Object.keys(FEATURES).flatMap((name) => [`--enable-${name}`, `--disable-${name}`]);
const HELP = readHelp(
  Object.entries(FEATURES)
    .map(([name, text]) => `  ${name}   ${text}`)
    .join('\n'),
);

test.for([
  ['--disable-sanitizers', 'The flags that mention "sanitizers": --disable-asan.'],
  ['--enable-aio', 'The flags that mention "aio": --enable-linux-aio.'],
  ['--with-iscsi', 'The flags that mention "iscsi": --enable-libiscsi.'],
  ['--enable-linux_aio', 'Did you mean --enable-linux-aio?'],
  ['--enable-sheepdog', 'See "tsconfigure --help".'],
])('the hint for %s', ([flag, hint]) => {
  expect(hintFor(flag, KNOWN, HELP)).toBe(hint);
});

test("a project's descriptions of its options give hints too", () => {
  const files = {
    'meson.build': "project('p')",
    'meson_options.txt': "option('pa', type: 'feature', description: 'PulseAudio sound')",
  };
  expect(configureProject(files, ['--disable-pulseaudio']).stderr).toContain('"pulseaudio": --disable-pa.');
});
