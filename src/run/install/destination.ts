import type { FileMode } from '../../graph/install.ts';
import { fail, systemErrorCode } from '../../host/diagnostics.ts';
import { readLink, setMode } from '../../host/files.ts';
import { dirname, onWindows } from '../../host/paths.ts';
import * as disk from '../../host/placement.ts';
import { accountId } from './accounts.ts';

export interface DestinationSettings {
  readonly dryRun: boolean;
  readonly onlyChanged: boolean;
  readonly umask: number | 'preserve';
  say(line: string): void;
  warn(line: string): void;
  /** Called for each path that `uninstall` should remove. */
  record(path: string): void;
}

export interface CopyOptions {
  readonly mode?: FileMode | undefined;
  readonly followSymlinks?: boolean | undefined;
  /** Edits the copy before its mode is set, since an edit may clear the set-user-id bit. */
  readonly adjust?: (() => Promise<void>) | undefined;
}

/** The tree that is installed into. In a dry run it only says what it would do. */
export class Destination {
  unchanged = 0;
  private readonly settings: DestinationSettings;

  constructor(settings: DestinationSettings) {
    this.settings = settings;
  }

  /** Returns whether it had to be made. */
  directory(path: string): boolean {
    const existing = disk.inspect(path, 'follow');
    if (existing && existing.kind !== 'directory') fail(`cannot make the directory ${path}: a file has that name`);
    if (existing || this.settings.dryRun) return false;
    for (const made of disk.makeDirectories(path)) this.settings.record(made);
    return true;
  }

  symlink(pointingTo: string, path: string): void {
    const existing = disk.inspect(path, 'keep');
    if (existing && existing.kind !== 'symlink') {
      fail(`cannot make the link ${path}: a ${existing.kind} has that name`, {
        remedy: 'Remove it, and install again.',
      });
    }
    this.link(pointingTo, path);
  }

  async file(source: string, path: string, options: CopyOptions): Promise<void> {
    const original = disk.inspect(source, 'follow');
    const isLink = disk.inspect(source, 'keep')?.kind === 'symlink';
    if (disk.inspect(path, 'keep')?.kind === 'directory') fail(`cannot install ${path}: a directory has that name`);
    if (isLink && (original?.kind !== 'file' || options.followSymlinks === false)) {
      this.link(readLink(source) ?? '', path);
      return;
    }
    if (original?.kind !== 'file')
      fail(`cannot install ${source}: it ${original ? 'is not a file' : 'does not exist'}`);

    // Copying a time stamp can lose what is finer than a millisecond.
    const current =
      this.settings.onlyChanged && (disk.inspect(path, 'follow')?.modified ?? -1) + 1 >= original.modified;
    if (current) this.unchanged++;
    else this.settings.say(`Installing ${source} to ${dirname(path)}`);
    if (this.settings.dryRun) return;
    if (!current) {
      this.directory(dirname(path));
      disk.replaceWithCopy(source, path);
    }
    this.settings.record(path);
    if (!current) await options.adjust?.();
    await this.applyMode(path, options.mode, original.mode);
  }

  /** Without explicit permissions, only "executable or not" carries over from `sourceMode`, unless the umask is `preserve`. */
  async applyMode(path: string, mode: FileMode | undefined, sourceMode: number): Promise<void> {
    const { dryRun, umask } = this.settings;
    if (dryRun) return;
    // The owner comes first: changing it clears the set-user-id bit.
    if (mode && (mode.owner !== undefined || mode.group !== undefined)) await this.applyOwner(path, mode);
    const fallback = umask === 'preserve' ? sourceMode : (sourceMode & 0o111 ? 0o777 : 0o666) & ~umask;
    this.unlessForbidden(`set the permissions of ${path}`, () => setMode(path, mode?.permissions ?? fallback));
  }

  private link(pointingTo: string, path: string): void {
    this.settings.say(`Installing symlink pointing to ${pointingTo} to ${path}`);
    if (this.settings.dryRun) return;
    this.directory(dirname(path));
    this.unlessForbidden(`make the link ${path}`, () => {
      disk.replaceWithSymlink(pointingTo, path);
      this.settings.record(path);
    });
  }

  private async applyOwner(path: string, { owner, group }: FileMode): Promise<void> {
    if (onWindows) return;
    const [uid, gid] = [await accountId('passwd', owner), await accountId('group', group)];
    if (uid === undefined || gid === undefined) {
      this.settings.warn(
        `${path} keeps its owner: there is no ${uid === undefined ? `user ${owner}` : `group ${group}`}`,
      );
    } else this.unlessForbidden(`set the owner of ${path}`, () => disk.setOwner(path, uid, gid));
  }

  /** Packagers install without privileges, and Windows may deny links: neither is a reason to stop. */
  private unlessForbidden(what: string, action: () => void): void {
    try {
      action();
    } catch (error) {
      const code = systemErrorCode(error) ?? '';
      if (!['EPERM', 'EINVAL', 'ENOTSUP'].includes(code)) throw error;
      this.settings.warn(`could not ${what} (${code})`);
    }
  }
}
