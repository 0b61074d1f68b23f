import { test } from 'vitest';
import { accepted } from '../project/support.ts';
import { needs, scratch } from '../support/index.ts';

const STUB = `--- !tapi-tbd
tbd-version: 4
targets: [x86_64-macos]
install-name: /System/Library/Frameworks/Pocket.framework/Pocket
...
`;

test("a framework of the compiler's SDK is found under its name, in any case", (context) => {
  needs(context, 'clang', 'ld.lld', 'llvm-ar');
  const sdk = scratch({ 'System/Library/Frameworks/Pocket.framework/Pocket.tbd': STUB });
  const file = `[binaries]
c = ['clang', '--target=x86_64-apple-macos11', '-isysroot', '${sdk}']
c_ld = 'lld'
ar = 'llvm-ar'
[built-in options]
c_link_args = ['-nostdlib']
[host_machine]
system = 'darwin'
cpu_family = 'x86_64'
cpu = 'x86_64'
endian = 'little'
`;
  const build = "project('p', 'c')\nassert(dependency('pocket').type_name() == 'extraframeworks')\n";
  accepted({ 'meson.build': build }, [`--cross-file=${scratch({ file })}/file`]);
});
