/** The archives of a wrap: in packagefiles/, in the package cache, or downloaded into it. */
import { fail, type Note } from '../../host/diagnostics.ts';
import { decoded, download } from '../../host/download/download.ts';
import { withoutCredentials } from '../../host/download/redaction.ts';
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

/** The bytes that have this hash, or why there are none. */
async function downloadArchive(
  address: string,
  hash: string | undefined,
  settings: FetchSettings,
): Promise<Buffer | string> {
  const result = await download(address, settings);
  if ('problem' in result) return result.problem;
  const problem = mismatch(result.bytes, hash);
  if (problem === undefined) return result.bytes;
  // One server labels a stored .tar.gz with a Content-Encoding, and another compresses whatever it sends.
  const plain = decoded(result);
  return plain && mismatch(plain, hash) === undefined ? plain : problem;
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
  for (const address of [url, entries.get(`${part}_fallback_url`)?.value || []].flat()) {
    const shown = withoutCredentials(address);
    settings.say(`Downloading ${shown}`);
    const result = await downloadArchive(address, expected, settings);
    if (typeof result !== 'string') {
      writeFileAtomically(path, result);
      return path;
    }
    notes.push({ message: `${shown}: ${result}` });
  }
  return fail(`cannot download the ${part} of the subproject ${wrap.name}`, {
    place,
    notes,
    remedy: `If you can get the file another way, save it as ${path}.`,
  });
}
