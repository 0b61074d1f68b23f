import { join } from 'node:path';
import { openChecks } from '../../src/configure/checks/index.ts';
import { createProbes } from '../../src/probe/service.ts';
import { scratch, testSession } from '../support/index.ts';

/** A script with the layout of an older QEMU's. It is only read, so its checks are left out. */
export function script({ defaults = '', arms = '', body = '', writes = [], meson = '' } = {}) {
  const outputs = ['CONFIG_POSIX=y', ...writes].map((text) => `  echo "${text}" >> $config_host_mak`);
  return `#!/bin/sh
prefix="/usr/local"
static="no"
QEMU_CFLAGS="-D_GNU_SOURCE"
${defaults}
for opt do
  case "$opt" in
  --prefix=*) prefix="$optarg" ;;
  --static) static="yes" ;;
  --enable-pie) pie="yes" ;;
  --disable-pie) pie="no" ;;
${arms}
  *) exit 1 ;;
  esac
done
libdir="\${libdir:-$prefix/lib}"
if test "$show_help" = yes; then
cat << EOF
Usage: configure
  zstd            squeeze it; don't "quote" (this
EOF
fi
${body}
config_host_mak="config-host.mak"
if probe_something; then
${outputs.join('\n')}
fi
if test "$skip_meson" = no; then
  $meson setup --prefix "$prefix" --libdir "$libdir" ${meson} "$PWD" "$source_path"
fi
`;
}

export const toggle = (flag, setting = flag.replaceAll('-', '_'), [on, off] = ['yes', 'no']) =>
  `  --enable-${flag}) ${setting}="${on}" ;;\n  --disable-${flag}) ${setting}="${off}" ;;\n`;

export const pcFile = (name, version, extra = '') => ({
  [`pc/${name}.pc`]: `Name: ${name}\nDescription: test\nVersion: ${version}\nCflags: -I/opt/${name}\nLibs: ${extra || `-l${name}`}\n`,
});

/** Runs the checks with the real compiler, and a pkg-config that sees only the fixture's packages. */
export async function check(text, { args = [], files = {}, extra, os = 'linux', targets = ['toy-softmmu'] } = {}) {
  const sourceDir = scratch({ VERSION: '1.2.3\n', ...files });
  const session = testSession({ env: { ...process.env, PKG_CONFIG_PATH: '', CFLAGS: '', LDFLAGS: '' } });
  const probes = createProbes(session, { jobs: 2, cache: true });
  try {
    const checks = openChecks({ script: text, sourceDir, extra }, session);
    const facts = {
      sourceDir,
      buildDir: session.buildDir,
      args,
      host: { os, cpu: 'x86_64', cpuFlags: [], bigEndian: false },
      compiler: (await probes.detectCompiler({ language: 'c', command: ['cc'] })).value,
      pkgConfig: { command: ['pkg-config'], libdir: [join(sourceDir, 'pc')] },
      cxx: [],
      targets,
    };
    const results = await checks.run(facts, probes);
    return {
      ...results,
      checks,
      session,
      variables: Object.fromEntries(results.variables),
      options: Object.fromEntries(results.mesonOptions.map(({ name, value }) => [name, value])),
      warnings: session.warnings.map(({ message }) => message),
      reason: (name) => results.reasons.find((reason) => reason.name === name),
    };
  } finally {
    await probes.close();
  }
}

/** All that a run finds missing, whether it stops at once or goes on. */
export const errorsOf = (run) =>
  run.then(
    ({ faults }) => faults,
    (error) => (error.diagnostic ? [error.diagnostic, ...error.others] : Promise.reject(error)),
  );
