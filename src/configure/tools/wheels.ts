/** The wheels that a tree ships, made importable without pip. */
import { hash } from 'node:crypto';
import { NEEDLESS_PACKAGES } from '../../../build-defs/script.ts';
import { isDirectory, listDirectory, readBytes, remove, rename } from '../../host/files.ts';
import { basename, join } from '../../host/paths.ts';
import type { Session } from '../../host/session.ts';
import { belongsTo } from './entry-points.ts';

/**
 * Python finds no namespace package in an archive without directory entries, and type checkers find nothing in one.
 * The folder is named after the content, so it is unpacked once, and a failed run has nothing to undo.
 */
async function unpacked(wheel: string, { buildDir, env }: Session): Promise<string> {
  const digest = hash('sha1', readBytes(wheel) ?? '').slice(0, 12);
  const folder = join(buildDir, 'pyvenv/wheels', `${basename(wheel).split('-')[0]}-${digest}`);
  if (isDirectory(folder)) return folder;
  const { unpackArchive } = await import('../../host/archives.ts');
  remove(`${folder}~`);
  await unpackArchive(wheel, `${folder}~`, env);
  rename(`${folder}~`, folder);
  return folder;
}

/** Entries for Python's path. Meson's wheel is left out, since tsconfigure takes its place. */
export async function importableWheels(sourceDir: string, session: Session): Promise<string[]> {
  const folder = join(sourceDir, 'python/wheels');
  const paths: string[] = [];
  for (const { name } of listDirectory(folder)) {
    if (!name.endsWith('-none-any.whl') || belongsTo('meson', name)) continue;
    // These are plain packages, which Python imports from the archive.
    const staysPacked = NEEDLESS_PACKAGES.some((needless) => belongsTo(needless, name));
    paths.push(staysPacked ? join(folder, name) : await unpacked(join(folder, name), session));
  }
  return paths;
}
