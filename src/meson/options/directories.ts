import { isAbsolutePath, normalPath } from '../../graph/files.ts';
import { fail } from '../../host/diagnostics.ts';

/** Directories that leave the prefix when it is a system one. */
const SYSTEM_DIRECTORIES = new Map<string, Readonly<Record<string, string>>>([
  ['sysconfdir', { '/usr': '/etc' }],
  ['localstatedir', { '/usr': '/var', '/usr/local': '/var/local' }],
  ['sharedstatedir', { '/usr': '/var/lib', '/usr/local': '/var/local/lib' }],
]);

/** The default of a directory option, if the prefix decides it. */
export function directoryForPrefix(name: string, prefix: () => string): string | undefined {
  return SYSTEM_DIRECTORIES.get(name)?.[prefix()];
}

export function checkPrefix(prefix: string): string {
  if (!isAbsolutePath(prefix)) fail(`the prefix must be an absolute path, not "${prefix}"`);
  return /^(\/|.:[/\\])$/.test(prefix) ? prefix : prefix.replace(/[/\\]$/, '');
}

/** A directory inside the prefix is kept relative to it. */
export function checkDirectory(name: string, value: string, prefix: string): string {
  const climbs = value.split('/').includes('..');
  const path = climbs || (value === '' && name === 'licensedir') ? value : normalPath(value || '.');
  if (!isAbsolutePath(path) || SYSTEM_DIRECTORIES.has(name)) return path;
  if (climbs) fail(`option "${name}" may not contain "..": ${value}`, { remedy: 'Give the absolute path without it.' });
  if (path === prefix) return '.';
  const root = prefix.endsWith('/') ? prefix : `${prefix}/`;
  return path.startsWith(root) ? path.slice(root.length) : path;
}
