/** Flags that are added to a configured directory. They are stored beside the first run's, but were typed elsewhere. */
import { delimiter } from 'node:path';
import { exists, isFile } from '../../host/files.ts';
import { joinWords, splitWords } from '../../host/shell-words.ts';
import { anchorCommand, anchorPath } from '../../host/working-directory.ts';
import { flagsOfScope, matchFlag, splitFlag } from './flag-table.ts';

const PATH_FLAGS = ['--cross-file', '--native-file', '--sysroot'];
const LIST_FLAGS = ['-Dpkg_config_path', '-Dbuild.pkg_config_path'];

/** One folder of `a,b`, `a:b` or `['a', 'b']`. */
const LIST_ITEM = new RegExp(`[^,${delimiter}'"[\\]]+`, 'g');

function anchorValue(word: string, value: string, cwd: string): string {
  const { head } = splitFlag(word);
  const ifPresent = (path: string): string => (exists(anchorPath(path, cwd)) ? anchorPath(path, cwd) : path);
  if (PATH_FLAGS.includes(head)) return ifPresent(value);
  if (LIST_FLAGS.includes(head)) return value.replace(LIST_ITEM, ifPresent);
  if (!value.includes('/')) return value;
  if (head === '--launcher') return value.replace(LIST_ITEM, (name) => anchorCommand([name], cwd).join(''));
  const kind = matchFlag(word, flagsOfScope('project', 'emulator'))?.spec.value;
  if (kind === 'PREFIX') return value.replace(/^.*(?=\/)/s, ifPresent);
  if (kind !== 'COMMAND' && kind !== 'PROGRAM') return value;
  if (isFile(anchorPath(value, cwd))) return anchorPath(value, cwd);
  const words = splitWords(value);
  const anchored = anchorCommand(words, cwd);
  return anchored.every((each, index) => each === words[index]) ? value : joinWords(anchored);
}

/** Makes a relative path absolute if it names something in `cwd`. Any other starts where the first run stood. */
export function anchorFlag(word: string, cwd: string): string {
  const { head, value } = splitFlag(word);
  return value ? `${head}=${anchorValue(word, value, cwd)}` : word;
}
