/** The archives of a wrap: in packagefiles/, in the package cache, or downloaded into it. */
import { fail, type Note } from '../../host/diagnostics.ts';
import { download } from '../../host/download.ts';
import { isFile, readBytes, writeFileAtomically } from '../../host/files.ts';
import { join, resolve } from '../../host/paths.ts';
import { checkInside, type FetchSettings, hashOf, neededEntry, refuseOffline, type Wrap } from './wrap.ts';

export const packageFile = (wrap: Wrap, name: string): string => join(wrap.home, 'packagefiles', name);

export const packageCache = ({ env, home }: FetchSettings): string =>
  env.MESON_PACKAGE_CACHE_DIR ? resolve(env.MESON_PACKAGE_CACHE_DIR) : join(home, 'packagecache');

function mismatch(bytes: Buffer, expected: string | undefined): string | undefined {
  const actual = hashOf(bytes);
  return expected === undefined || actual === expected.toLowerCase()
    ? undefined
    : `its hash is ${actual}, and the wrap says ${expected}`;
}

/** The path of the archive, whose hash is what the wrap says. One with a URL must have a hash. */
export async function archiveOf(wrap: Wrap, part: 'source' | 'patch', settings: FetchSettings): Promise<string> {
  const { entries, place } = wrap;
  const name = checkInside(`${part}_filename`, neededEntry(wrap, `${part}_filename`), place);
  const url = entries.get(`${part}_url`)?.value;
  const path = url ? join(packageCache(settings), name) : packageFile(wrap, name);
  const expected = url ? neededEntry(wrap, `${part}_hash`) : entries.get(`${part}_hash`)?.value;
  if (isFile(path) || !url) {
    const problem = mismatch(readBytes(path) ?? fail(`the archive ${path} does not exist`, { place }), expected);
    if (problem)
      fail(`${path} is not the right archive: ${problem}`, {
        place,
        remedy: url && 'Delete it, to download it again.',
      });
    return path;
  }
  if (settings.offline) refuseOffline(wrap, settings);
  const notes: Note[] = [];
  for (const address of [url, entries.get(`${part}_fallback_url`)?.value ?? []].flat()) {
    settings.say(`Downloading ${address}`);
    const result = await download(address, settings.env);
    const problem = 'problem' in result ? result.problem : mismatch(result, expected);
    if (problem === undefined) {
      writeFileAtomically(path, result as Buffer);
      return path;
    }
    notes.push({ message: `${address}: ${problem}` });
  }
  return fail(`cannot download the ${part} of the subproject ${wrap.name}`, {
    place,
    notes,
    remedy: `If you can get the file another way, save it as ${path}.`,
  });
}
