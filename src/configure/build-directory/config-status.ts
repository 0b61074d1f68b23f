/** `config.status`, which repeats a configuration with its environment. */
import { SELF_COMMAND } from '../../host/installation.ts';
import { onWindows } from '../../host/paths.ts';
import { joinWords, quotePosix } from '../../host/shell-words.ts';
import type { StageContext } from '../context.ts';
import { PRESERVED_VARIABLES } from '../flags/command-line.ts';

/** `read` are the variables that the tree's script has read. Those in lower case are nearly all its own. */
export function writeConfigStatus(
  { tree, session, cwd }: StageContext,
  args: readonly string[],
  read: readonly string[],
): void {
  const { env } = session;
  const wanted = new Set([
    ...PRESERVED_VARIABLES,
    ...read.filter((name) => env[name] !== undefined || !/[a-z]/.test(name)),
  ]);
  // A POSIX shell on Windows spells PATH its own way.
  const names = [...wanted].filter((name) => !(onWindows && name === 'PATH'));
  const command = [...SELF_COMMAND, 'configure', `--source-path=${tree.sourceDir}`, ...args];
  const lines = [
    '#!/bin/sh',
    '# Written by tsconfigure. Run it to repeat this configuration; further flags are added to it.',
    // The directory may have been moved or copied.
    `case $0 in */*) CDPATH= cd -- "\${0%/*}/" || exit ;; esac`,
    'build=$PWD',
    `unset ${names.filter((name) => env[name] === undefined).join(' ')}`,
    ...names.flatMap((name) => (env[name] === undefined ? [] : `export ${name}=${quotePosix(env[name])}`)),
    `cd ${quotePosix(cwd)} 2>/dev/null`,
    `exec ${joinWords(command)} --build-dir="$build" "$@"`,
  ];
  session.outputs.write('config.status', `${lines.join('\n')}\n`, 0o755);
}
