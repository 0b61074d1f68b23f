/** The version gates of Python, Sphinx, Ninja and gdb. */
import compare from 'semver/functions/compare.js';

/** The first version number in a tool's output, with three parts. */
function versionIn(text: string): string | undefined {
  const match = /(\d{1,9})\.(\d{1,9})(?:\.(\d{1,9}))?/.exec(text);
  return match ? [1, 2, 3].map((part) => Number(match[part] ?? 0)).join('.') : undefined;
}

/** False also when the text holds no version. */
export function isAtLeast(text: string, oldest: string): boolean {
  const found = versionIn(text);
  return found !== undefined && compare(found, versionIn(`${oldest}.0`) ?? '0.0.0') >= 0;
}
