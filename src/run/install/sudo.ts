/** The user who has started this process through sudo or doas. */
import type { Environment } from '../../host/environment.ts';
import { stat } from '../../host/files.ts';
import { join } from '../../host/paths.ts';
import { accountRecord } from './accounts.ts';

export interface User {
  readonly name: string;
  readonly uid: number;
  readonly gid: number;
  /** This process's, with the user's name and home. */
  readonly env: Environment;
}

/** Nobody, unless the build directory is that user's. One that root has configured is root's to build in. */
export async function userBehindSudo(buildDir: string): Promise<User | undefined> {
  if (process.geteuid?.() !== 0) return undefined;
  const { SUDO_USER, SUDO_UID, SUDO_GID, DOAS_USER, ...env } = process.env;
  const name = SUDO_USER ?? DOAS_USER;
  if (name === undefined) return undefined;
  const numbered = SUDO_USER !== undefined && SUDO_UID !== undefined;
  const [, , listedUid, listedGid, , home] = (await accountRecord('passwd', numbered ? Number(SUDO_UID) : name)) ?? [];
  const uid = Number(numbered ? SUDO_UID : listedUid);
  // After "sudo ninja", build.ninja may be root's in a directory that is not.
  const owned = [buildDir, join(buildDir, 'build.ninja')].map(stat).find((status) => status?.uid === uid);
  if (!owned || uid === 0) return undefined;
  const gid = Number((numbered ? SUDO_GID : undefined) ?? listedGid ?? owned.gid);
  return { name, uid, gid, env: { ...env, USER: name, LOGNAME: name, HOME: home ?? env.HOME } };
}

/** Gives up root's privileges for good. */
export function becomeUser({ uid, gid, env }: User): void {
  process.setgroups?.([gid]);
  process.setgid?.(gid);
  process.setuid?.(uid);
  for (const name of Object.keys(process.env)) if (env[name] === undefined) delete process.env[name];
  for (const [name, value] of Object.entries(env)) if (value !== undefined) process.env[name] = value;
}
