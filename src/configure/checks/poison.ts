/** config-poison.h, in trees whose script makes it after Meson has run. */
import { listDirectory, readText } from '../../host/files.ts';
import { join } from '../../host/paths.ts';
import type { Session } from '../../host/session.ts';

/** Code that is shared between targets may test these. */
const SHARED_MACROS = /CONFIG_TCG|CONFIG_USER_ONLY/;

/**
 * Device headers do not count. They are made by the build, so upstream sees them only on a second run, and the header
 * would change without a change in the configuration.
 */
export function writePoisonHeader({ buildDir, outputs }: Pick<Session, 'buildDir' | 'outputs'>): void {
  const headers = listDirectory(buildDir).filter(({ name }) => name.endsWith('-config-target.h'));
  const text = headers.map(({ name }) => readText(join(buildDir, name))).join('\n');
  const macros = new Set(Array.from(text.matchAll(/^#define (\w+)/gm), ([, name = '']) => name));
  const poisoned = [...macros].filter((name) => !SHARED_MACROS.test(name)).sort();
  outputs.write('config-poison.h', poisoned.map((name) => `#pragma GCC poison ${name}\n`).join(''));
}
