/** Filling the folder of a subproject. It is put together beside its place and then renamed, so it is whole or absent. */
import { folderWithin, overlay, unpackArchive } from '../../host/archives.ts';
import { DiagnosticError, fail, type Note } from '../../host/diagnostics.ts';
import * as files from '../../host/files.ts';
import { findOnPath } from '../../host/path-search.ts';
import { dirname, join } from '../../host/paths.ts';
import { archiveOf, packageCache, packageFile } from './archives.ts';
import { checkOut, initSubmodule, runTool } from './checkout.ts';
import {
  checkInside,
  commaList,
  type FetchSettings,
  HASH_FILE,
  hashOf,
  subprojectsCommand,
  type Wrap,
} from './wrap.ts';

/** Unpacks the source or the patch, and returns the folder that stands for the subproject's root. */
export async function unpacked(
  wrap: Wrap,
  part: 'source' | 'patch',
  workspace: string,
  settings: FetchSettings,
): Promise<string> {
  const archive = await archiveOf(wrap, part, settings);
  const destination = join(workspace, part);
  await unpackArchive(archive, destination, settings.env);
  if (part === 'source' && wrap.entries.has('lead_directory_missing')) return destination;
  const root = folderWithin(destination, join(destination, wrap.directory));
  if (root) return root;
  const found = files.listDirectory(destination).map(({ name }) => name);
  return fail(`${archive} has no folder ${wrap.directory}; it has: ${found.slice(0, 5).join(', ')}`, {
    place: wrap.place,
    remedy: 'Correct directory in the wrap, or set lead_directory_missing.',
  });
}

async function obtain(wrap: Wrap, finalRoot: string, workspace: string, settings: FetchSettings): Promise<string> {
  const root = join(workspace, 'checkout');
  const cached = join(packageCache(settings), wrap.directory);
  if (files.isDirectory(cached)) overlay(cached, root);
  else if (wrap.kind === 'file') return unpacked(wrap, 'source', join(workspace, 'archives'), settings);
  else await checkOut(wrap, root, finalRoot, settings);
  return root;
}

export async function applyOverlay(
  wrap: Wrap,
  root: string,
  workspace: string,
  settings: FetchSettings,
): Promise<void> {
  const folder = wrap.entries.get('patch_directory');
  if (wrap.entries.has('patch_filename')) {
    if (folder) fail(`${wrap.name}.wrap has both patch_filename and patch_directory`, { place: folder.place });
    overlay(await unpacked(wrap, 'patch', workspace, settings), root);
  } else if (folder) {
    const path = packageFile(wrap, checkInside('patch_directory', folder.value, folder.place));
    if (!files.isDirectory(path)) fail(`the patch directory ${path} does not exist`, { place: folder.place });
    overlay(path, root);
  }
}

export async function applyDiffs(wrap: Wrap, root: string, { env }: FetchSettings): Promise<void> {
  const entry = wrap.entries.get('diff_files');
  for (const name of commaList(entry?.value)) {
    const path = packageFile(wrap, checkInside('diff_files', name, entry?.place));
    if (!files.isFile(path)) fail(`the diff file ${path} does not exist`, { place: entry?.place });
    const command =
      findOnPath('patch', env) || !findOnPath('git', env)
        ? ['patch', '-l', '-f', '-p1', '-i', path]
        : ['git', 'apply', '--ignore-whitespace', '-p1', path];
    // Inside the main project's repository, git would take the diff's paths from the root of that.
    await runTool(`cannot apply the diff file ${name}`, command, root, {
      ...env,
      GIT_CEILING_DIRECTORIES: dirname(root),
    });
  }
}

/** What other INI files allow, and a wrap takes as a part of the value. */
function likelySlips({ entries }: Wrap): Note[] {
  return [...entries].flatMap(([key, { value, place }]) => {
    if (/^(["']).*\1$/.test(value)) return { message: `the quotes are a part of the value of ${key}`, place };
    if (/\s[#;]/.test(value)) return { message: `the comment is a part of the value of ${key}`, place };
    return value.includes('\n') && key !== 'diff_files'
      ? { message: `the indented line below continues ${key}`, place }
      : [];
  });
}

/** Lends a temporary folder from which things can be renamed to `root`. */
export async function inWorkspace(root: string, work: (workspace: string) => Promise<void>): Promise<void> {
  const workspace = files.makeTemporaryDirectory(join(dirname(root), 'packagecache'));
  try {
    await work(workspace);
  } finally {
    files.remove(workspace);
    files.removeIfEmpty(dirname(workspace));
  }
}

/** An archive may have a link of this name, which a rename replaces and does not follow. */
export function recordHash(wrap: Wrap, root: string, workspace: string): void {
  files.writeFile(join(workspace, HASH_FILE), `${hashOf(wrap.text ?? '')}\n`);
  files.rename(join(workspace, HASH_FILE), join(root, HASH_FILE));
}

/** Returns the folder in the workspace that holds the whole subproject. */
async function assemble(wrap: Wrap, root: string, workspace: string, settings: FetchSettings): Promise<string> {
  try {
    const assembled = await obtain(wrap, root, workspace, settings);
    await applyOverlay(wrap, assembled, workspace, settings);
    await applyDiffs(wrap, assembled, settings);
    const method = wrap.entries.get('method')?.value ?? 'meson';
    if (method === 'meson' && !files.isFile(join(assembled, 'meson.build'))) {
      fail(`the subproject ${wrap.name} was fetched, but has no meson.build`, { place: wrap.place });
    }
    recordHash(wrap, assembled, workspace);
    return assembled;
  } catch (error) {
    if (error instanceof DiagnosticError) {
      const notes = [...(error.diagnostic.notes ?? []), ...likelySlips(wrap)];
      if (notes.length > 0) error.diagnostic = { ...error.diagnostic, notes };
    }
    throw error;
  }
}

/** Makes `root` hold the subproject, which it does not yet. */
export async function fetchSubproject(wrap: Wrap, root: string, settings: FetchSettings): Promise<void> {
  const buildFile = join(root, 'meson.build');
  if (files.exists(root) && !files.isDirectory(root))
    fail(`${root} is in the way of a subproject: it is not a directory`);
  if (files.exists(root) && (await initSubmodule(root, settings)) && files.isFile(buildFile)) return;
  const empty = files.listDirectory(root).length === 0;
  if (wrap.kind === 'folder' || !empty) {
    fail(`the subproject ${wrap.name} has no meson.build: ${root} ${empty ? 'is empty' : 'holds other files'}`, {
      remedy:
        wrap.kind === 'folder'
          ? `If it is a git submodule, use a git clone and run "git submodule update --init" there.`
          : `Move that folder away, and run "${subprojectsCommand(wrap, settings, 'download')}".`,
    });
  }
  await inWorkspace(root, async (workspace) => install(await assemble(wrap, root, workspace, settings), root));
}

/** Replaces `root` with a new copy. The old one stays if that cannot be had. */
export function fetchAgain(wrap: Wrap, root: string, settings: FetchSettings): Promise<void> {
  return inWorkspace(root, async (workspace) => {
    const assembled = await assemble(wrap, root, workspace, settings);
    files.rename(root, join(workspace, 'replaced'));
    files.rename(assembled, root);
  });
}

/** Another run may have fetched the same subproject meanwhile; then its folder stays. */
function install(assembled: string, root: string): void {
  files.removeIfEmpty(root);
  try {
    files.rename(assembled, root);
  } catch (error) {
    if (!files.isFile(join(root, HASH_FILE))) throw error;
  }
}
