/** What `ninja clean` does beside Ninja's own cleaning. */
import { listDirectory, remove } from '../../host/files.ts';
import { join } from '../../host/paths.ts';
import { readRequired } from './run.ts';

/** Takes a JSON file with a list of files and folders. */
export function removeListed([list = '']: readonly string[]): number {
  for (const path of JSON.parse(readRequired(list).toString()) as string[]) remove(path);
  return 0;
}

/** Takes `SUFFIX [DIRECTORY]`. Links to other folders are not followed. */
export function removeBySuffix([suffix, directory = '.']: readonly string[]): number {
  if (!suffix) return 0;
  for (const entry of listDirectory(directory)) {
    const path = join(directory, entry.name);
    if (entry.isDirectory()) removeBySuffix([suffix, path]);
    else if (entry.name.endsWith(suffix)) remove(path);
  }
  return 0;
}
