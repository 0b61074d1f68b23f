import type { FileMode } from '../../graph/install.ts';
import { fail } from '../../host/diagnostics.ts';
import type { Context } from '../interpreter/context.ts';
import { t } from '../interpreter/types.ts';

export const installModeType = t.list(t.or(t.str, t.int, t.bool));

const SYMBOLIC = /^[r-][w-][xsS-][r-][w-][xsS-][r-][w-][xtT-]$/;
const REMEDY = "Write it as 'rwxr-xr-x', or ['rw-r-----', 'user', 'group'] with false for a part to leave alone.";

function permissionBits(symbolic: string): number {
  let bits = 0;
  for (const [index, letter] of [...symbolic].entries()) {
    if (/[a-z]/.test(letter)) bits |= 0o400 >> index;
    if (/[st]/i.test(letter)) bits |= 0o4000 >> Math.floor(index / 3);
  }
  return bits;
}

/** Reads an `install_mode` keyword argument. */
export function parseInstallMode(parts: readonly (string | number | boolean)[]): FileMode | undefined {
  if (parts.length === 0) return undefined;
  const [permissions, owner, group] = parts;
  if (parts.length > 3) fail(`install_mode has ${parts.length} parts, and takes at most 3`, { remedy: REMEDY });
  if (parts.includes(true)) fail('install_mode cannot hold true', { remedy: REMEDY });
  if (permissions !== false && !SYMBOLIC.test(String(permissions))) {
    fail(`install_mode starts with "${permissions}", which is not a permissions string of 9 characters`, {
      remedy: REMEDY,
    });
  }
  return {
    ...(typeof permissions === 'string' && { permissions: permissionBits(permissions) }),
    ...(owner !== undefined && typeof owner !== 'boolean' && { owner }),
    ...(group !== undefined && typeof group !== 'boolean' && { group }),
  };
}

const STICKY = 0o1000;

/** As `parseInstallMode`, for what is no directory. */
export function fileMode(context: Context, parts: Parameters<typeof parseInstallMode>[0]): FileMode | undefined {
  const mode = parseInstallMode(parts);
  if (mode?.permissions === undefined || (mode.permissions & STICKY) === 0) return mode;
  context.warn('the sticky bit means nothing on a file, and is left out of install_mode');
  return { ...mode, permissions: mode.permissions & ~STICKY };
}
