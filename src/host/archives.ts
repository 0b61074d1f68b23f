/** Unpacking archives and laying folders over one another, such that nothing is written outside the destination. */
import { linkSync, symlinkSync, unlinkSync } from 'node:fs';
import { isZip, type Member, tarMembers, zipMembers } from './archive-members.ts';
import { DiagnosticError, fail } from './diagnostics.ts';
import type { Environment } from './environment.ts';
import * as files from './files.ts';
import { isInside, join, onWindows } from './paths.ts';

/** The real path of a folder, if it is `root` or lies in it once all links are followed. */
export function folderWithin(root: string, path: string): string | undefined {
  if (!files.isDirectory(path)) return undefined;
  const real = files.realPath(path);
  // A link that cannot be resolved, as when the result would be too long, comes back as it is.
  return files.lstat(real)?.isDirectory() && isInside(files.realPath(root), real) ? real : undefined;
}

function stepsOf(name: string): string[] {
  const steps = name.split(onWindows ? /[/\\]/ : '/');
  if (name.startsWith('/') || (onWindows && /^\\|:/.test(name)) || steps.includes('..')) {
    throw new Error(`${name} would lie outside its folder`);
  }
  return steps.filter((step) => step !== '' && step !== '.');
}

/** Puts members into a folder. A link may point anywhere, but is followed only to a folder inside. */
class Extraction {
  readonly #root: string;
  readonly #folders: { readonly path: string; readonly member: Member }[] = [];

  constructor(destination: string) {
    files.makeDirectory(destination);
    this.#root = files.realPath(destination);
  }

  add(member: Member): void {
    if (member.kind === 'folder') {
      this.#folders.push({ path: this.#folder(stepsOf(member.name), member.name), member });
      return;
    }
    const path = this.#pathOf(member.name);
    if (member.kind === 'hard link') {
      this.#hardLink(path, member.name, member.target);
      return;
    }
    clear(path, member.name);
    if (member.kind === 'link') {
      symlinkSync(member.target, path);
      return;
    }
    files.writeFile(path, member.content);
    setAttributes(path, member, 0);
  }

  /** Each new entry changes its folder's time, so folders come last. They stay open to their owner, who patches them. */
  finish(): void {
    for (const { path, member } of this.#folders) setAttributes(path, member, 0o700);
  }

  /** Makes the folder, and returns a path to it that holds no link. */
  #folder(steps: readonly string[], name: string): string {
    let path = this.#root;
    for (const step of steps) {
      path = join(path, step);
      const status = files.lstat(path);
      if (!status) files.makeDirectory(path);
      if (!status || status.isDirectory()) continue;
      const linked = folderWithin(this.#root, path);
      if (!linked) throw new Error(`${name} leads through ${step}, which is no folder inside the archive`);
      path = linked;
    }
    return path;
  }

  #pathOf(name: string): string {
    const steps = stepsOf(name);
    return join(this.#folder(steps.slice(0, -1), name), ...steps.slice(-1));
  }

  #hardLink(path: string, name: string, target: string): void {
    const original = this.#pathOf(target);
    const status = files.lstat(original);
    if (!status || status.isDirectory()) throw new Error(`${name} is a hard link to ${target}, which is no file of it`);
    // That is how tar stores a file that it was given twice.
    if (original === path) return;
    clear(path, name);
    // Some systems would follow a symbolic link, and give a second name to a file outside.
    const link = files.readLink(original);
    if (link === undefined) linkSync(original, path);
    else symlinkSync(link, path);
  }
}

/** A later member replaces an earlier one, and is never written through it. */
function clear(path: string, name: string): void {
  const status = files.lstat(path);
  if (status?.isDirectory()) throw new Error(`${name} is both a folder and a file`);
  if (status) unlinkSync(path);
}

function setAttributes(path: string, { mode, time }: Member, leastMode: number): void {
  if (time) files.touch(path, time);
  if (mode !== undefined) files.setMode(path, (mode & 0o777) | leastMode);
}

/** Unpacks a zip or tar archive into a new folder. */
export async function unpackArchive(path: string, destination: string, env: Environment): Promise<void> {
  const bytes = files.readBytes(path) ?? fail(`there is no file ${path}`);
  const extraction = new Extraction(destination);
  try {
    const members = isZip(bytes, path) ? zipMembers(bytes, env) : tarMembers(bytes, env);
    for await (const member of members) extraction.add(member);
    extraction.finish();
  } catch (error) {
    if (!(error instanceof Error)) throw error;
    const details = error instanceof DiagnosticError ? { requirement: error.diagnostic.requirement } : {};
    fail(`cannot unpack ${path}: ${error.message}`, details);
  }
}

function copyOver(from: string, to: string, root: string): void {
  for (const entry of files.listDirectory(from)) {
    const [source, target] = [join(from, entry.name), join(to, entry.name)];
    const folder = entry.isDirectory() ? folderWithin(root, target) : undefined;
    if (!folder) {
      if (files.lstat(target)?.isSymbolicLink()) unlinkSync(target);
      else files.remove(target);
    }
    const link = files.readLink(source);
    if (entry.isDirectory()) {
      files.makeDirectory(target);
      copyOver(source, folder ?? target, root);
    } else if (link === undefined) {
      files.copyFile(source, target);
      files.copyTimes(source, target);
    } else {
      symlinkSync(link, target);
    }
  }
}

/** Copies a folder over another. A link in the destination is replaced, unless it leads to a folder inside. */
export function overlay(from: string, to: string): void {
  files.makeDirectory(to);
  copyOver(from, to, to);
}
