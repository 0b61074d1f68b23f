/** What `meson subprojects` does to a subproject that has been fetched. Each action returns what to tell the user. */
import { overlay } from '../../host/archives.ts';
import { fail } from '../../host/diagnostics.ts';
import * as files from '../../host/files.ts';
import { dirname, join } from '../../host/paths.ts';
import { packageCache, packageFile } from './archives.ts';
import { operand, runTool } from './checkout.ts';
import { applyDiffs, applyOverlay, fetchAgain, inWorkspace, recordHash, unpacked } from './fetch.ts';
import { isWorkingCopy, WorkingCopy } from './working-copy.ts';
import { checkInside, type FetchSettings, HASH_FILE, type Wrap } from './wrap.ts';

export interface Subject {
  readonly wrap: Wrap;
  /** Its folder. */
  readonly root: string;
  readonly settings: FetchSettings;
}

export async function applyPackageFiles({ wrap, root, settings }: Subject): Promise<string> {
  if (!wrap.entries.has('patch_directory') && !wrap.entries.has('patch_filename')) return 'has no package files';
  await inWorkspace(root, (workspace) => applyOverlay(wrap, root, workspace, settings));
  return 'package files applied';
}

/** A stash takes the wrap's own changes too, which often include the meson.build. */
async function patchAgain(subject: Subject): Promise<void> {
  await applyPackageFiles(subject);
  await applyDiffs(subject.wrap, subject.root, subject.settings);
}

async function updateWithGit(subject: Subject, reset: boolean): Promise<string> {
  const copy = new WorkingCopy(subject.wrap, subject.root, subject.settings);
  await copy.update(reset);
  if (copy.isStripped) await patchAgain(subject);
  return copy.describe();
}

async function updateWithOtherTool({ wrap, root, settings }: Subject): Promise<string> {
  const revision = operand(wrap, 'revision');
  const tool = (...args: string[]) => runTool(`cannot update ${root}`, [wrap.kind, ...args], root, settings.env);
  if (wrap.kind === 'svn') await tool('update', '--revision', revision);
  else if (revision.toLowerCase() === 'tip') await tool('pull');
  else {
    await tool('update', '--rev', revision).catch(async () => {
      await tool('pull');
      await tool('update', '--rev', revision);
    });
  }
  return 'updated';
}

export async function update(subject: Subject, reset: boolean): Promise<string> {
  const { wrap, root, settings } = subject;
  if (wrap.kind === 'file' || (wrap.kind === 'git' && !isWorkingCopy(root))) {
    if (!reset) {
      fail(`${root} ${wrap.kind === 'file' ? 'came from an archive' : 'is no git repository'}, and cannot be updated`, {
        remedy: 'Add --reset to delete it, with any changes of yours, and fetch it again.',
      });
    }
    await fetchAgain(wrap, root, settings);
    return 'fetched again';
  }
  const outcome = await (wrap.kind === 'git' ? updateWithGit(subject, reset) : updateWithOtherTool(subject));
  await inWorkspace(root, async (workspace) => recordHash(wrap, root, workspace));
  return outcome;
}

/** Without a `branch`, that is the wrap's revision. */
export async function checkOutBranch(subject: Subject, branch: string | undefined, create: boolean): Promise<string> {
  const { wrap, root, settings } = subject;
  if (!isWorkingCopy(root)) fail(`${root} is no git repository`);
  const copy = new WorkingCopy(wrap, root, settings);
  await copy.checkOut(branch ?? copy.revision, create);
  if (copy.isStripped) await patchAgain(subject);
  return copy.describe();
}

/** What purging removes. A subproject without a wrap could not be fetched again, so it stays. */
export function purgedPaths({ wrap, root, settings }: Subject, includeCache: boolean): string[] {
  if (wrap.kind === 'folder') return [];
  const archives = (includeCache ? ['source_filename', 'patch_filename'] : []).flatMap((key) => {
    const entry = wrap.entries.get(key);
    return entry ? join(packageCache(settings), checkInside(key, entry.value, entry.place)) : [];
  });
  const folders = files.isDirectory(root) || files.readLink(root) !== undefined ? [root] : [];
  return [...(wrap.redirect ? [wrap.redirect] : []), ...archives.filter(files.isFile), ...folders];
}

function filesUnder(root: string, folder = ''): string[] {
  return files.listDirectory(join(root, folder)).flatMap((entry) => {
    const name = join(folder, entry.name);
    if (name === HASH_FILE || name === '.git') return [];
    if (entry.isDirectory()) return filesUnder(root, name);
    return files.isFile(join(root, name)) ? name : [];
  });
}

/** The patch directory gets the files that the archive lacks, and today's content of those that it already replaces. */
export async function savePackageFiles({ wrap, root, settings }: Subject): Promise<string> {
  const entry = wrap.entries.get('patch_directory');
  if (wrap.kind !== 'file' || !entry) {
    fail(`cannot save the files of ${wrap.name}: that needs a [wrap-file] with a patch_directory`, {
      place: wrap.place,
    });
  }
  const folder = files.realPath(packageFile(wrap, checkInside('patch_directory', entry.value, entry.place)));
  if (folder === files.realPath(packageFile(wrap, '.'))) {
    fail('patch_directory must name a folder inside packagefiles', { place: entry.place });
  }
  await inWorkspace(root, async (workspace) => {
    const original = await unpacked(wrap, 'source', workspace, settings);
    const saved = join(workspace, 'saved');
    files.makeDirectory(saved);
    for (const name of filesUnder(root)) {
      if (files.lstat(join(original, name)) && !files.lstat(join(folder, name))) continue;
      files.makeDirectory(dirname(join(saved, name)));
      files.copyFile(join(root, name), join(saved, name));
    }
    files.remove(folder);
    overlay(saved, folder);
  });
  return `saved to ${folder}`;
}
