/** The listing of block-layer tests, `tests/qemu-iotests/check -n`, which a tree asks for once for each image format. */
import { exists, isFile, listDirectory, lstat, readBytes } from '../../src/host/files.ts';
import { basename, join } from '../../src/host/paths.ts';
import type { StandIn } from '../../src/meson/request.ts';
import { fingerprintOf, knownScript, printed } from './recognise.ts';

/** 8.0 to 10.1 list every test, whatever the format. */
const LISTS_ALL = ['292ffa3af038b969', 'f755c8ab10a5a545', 'e605d0c5307d1621', '7fb389dbfd6ccb34'];
/** From 10.2, a test's own text narrows its formats. */
const LISTS_BY_FORMAT = ['2d8bcb5261268821'];
const FINDER = '638bef042017c80b';
const REQUEST = /^-tap -(raw|parallels|qcow2?|qed|vdi|vpc|vhdx|vmdk|luks)(?: -g (\w+))? -n$/;

export interface IoTest {
  readonly name: string;
  readonly groups: readonly string[];
  /** The text from the line that first speaks of formats. */
  readonly claims: string;
}

/** A test is a file with a three-digit name, or one in `tests/` that has its expected output beside it. */
export function readIoTests(directory: string): IoTest[] {
  const namesIn = (folder: string): string[] => listDirectory(join(directory, folder)).map(({ name }) => name);
  const numbered = namesIn('.').filter((name) => /^\d{3}$/.test(name));
  const named = namesIn('tests')
    .filter((name) => !/^\.|\.out$/.test(name) && isFile(join(directory, 'tests', `${name}.out`)))
    .map((name) => `tests/${name}`);
  return [...numbered, ...named].map((path) => {
    const text = readBytes(join(directory, path))?.toString('latin1') ?? '';
    const first = text.indexOf('supported_fmt');
    return {
      name: basename(path),
      groups: /^# group: (.*)/m.exec(text)?.[1]?.trim().split(/\s+/) ?? [],
      claims: first < 0 ? '' : text.slice(text.lastIndexOf('\n', first) + 1),
    };
  });
}

/** The first list of supported formats decides, unless it is `generic`, or an earlier line rules the format out. */
function suits({ claims }: IoTest, format: string): boolean {
  const names = (line: string, word: string): boolean => line.split(/[ \t'"\r]/).indexOf(word, 1) > 0;
  let inList = false;
  for (const [line] of claims.matchAll(/.+|(?<=\n)(?=\n)/g)) {
    if (line.includes('unsupported_fmt')) {
      if (names(line, format)) return false;
    } else if ((inList || line.includes('supported_fmt')) && !names(line, 'generic')) {
      if (names(line, format)) return true;
      inList = (inList || line.includes('supported_fmts=[')) && !line.includes(']');
      if (!inList) return false;
    }
  }
  return !inList;
}

export function chooseIoTests(tests: readonly IoTest[], group?: string, format?: string): string[] {
  return tests
    .filter(({ groups }) => !groups.includes('disabled') && (group === undefined || groups.includes(group)))
    .filter((test) => format === undefined || suits(test, format))
    .map(({ name }) => name);
}

const listings = () => new Map<string, IoTest[]>();

export const iotestsListing: StandIn = (call, context) => {
  const script = knownScript(call, context, 'check', [...LISTS_ALL, ...LISTS_BY_FORMAT]);
  const [, format, group] = REQUEST.exec(script?.args.join(' ') ?? '') ?? [];
  const directory = call.cwd;
  if (!script || !format || group === 'disabled' || script.path !== join(directory, 'check')) return undefined;
  if (lstat(script.path)?.isSymbolicLink() || exists(join(directory, 'group.local'))) return undefined;
  if (fingerprintOf(join(directory, 'findtests.py'), context) !== FINDER) return undefined;
  const known = context.run.state.get(listings);
  const tests = known.get(directory) ?? readIoTests(directory);
  known.set(directory, tests);
  if (chooseIoTests(tests, group).length === 0) return undefined;
  const byFormat = LISTS_BY_FORMAT.includes(fingerprintOf(script.path, context) ?? '');
  return printed(chooseIoTests(tests, group, byFormat ? format : undefined));
};
