/** `ls` and `find`, in the forms that print only names. */
import type { FileStatus } from '../disk.ts';
import { pathFrom } from '../paths.ts';
import type { Call } from '../types.ts';
import { grep } from './grep.ts';
import { compareBytes, requireByteOrder } from './locale.ts';
import { isDirectory, isMissing, lastName, NO_SUCH_FILE, pathOf, quoted, textOfLines } from './operands.ts';
import { literal } from './regex/brackets.ts';
import { decline, declining, utility } from './signature.ts';

function namesIn(call: Call, directory: string): string[] {
  const { files } = call;
  return (files.list(pathOf(call, directory)) ?? decline()).sort(compareBytes);
}

export const ls = utility({ flags: '1Aad' }, (line, call) => {
  const operands = line.operands.length > 0 ? line.operands : ['.'];
  const missing = operands.filter((name) => isMissing(call, name));
  let names = operands.filter((name) => !missing.includes(name));
  if (!line.has('d') && names.some((name) => isDirectory(call, name))) {
    // With several operands a directory gets a heading.
    if (operands.length > 1) decline();
    const hidden = line.oneOf('aA');
    names = namesIn(call, names[0] ?? '').filter((name) => hidden !== undefined || !name.startsWith('.'));
    if (hidden === 'a') names.push('.', '..');
  }
  if (call.environment().QUOTING_STYLE !== undefined) decline();
  if (names.length > 1) requireByteOrder(call);
  const stderr = missing.map((name) => `ls: cannot access ${quoted(name)}: ${NO_SUCH_FILE}\n`).join('');
  return { status: stderr ? 2 : 0, stdout: textOfLines(names.sort(compareBytes)), stderr };
});

type Test = (name: string, status: FileStatus) => boolean;

const TYPES: Readonly<Record<string, FileStatus['kind']>> = { f: 'file', d: 'directory', l: 'link' };

function nameTest(pattern: string): Test {
  if (/[?[\\/]/.test(pattern)) decline();
  const source = Array.from(pattern, (character) => (character === '*' ? '.*' : literal(character))).join('');
  const regex = new RegExp(`^${source}$`, 'su');
  return (name) => regex.test(lastName(name));
}

/** Declines only when it is reached, and not for a `grep` that is built in and prints nothing. */
function commandTest(call: Call, command: readonly string[]): Test {
  return (name) => {
    if (command[0] !== 'grep') decline();
    const words = command.map((word) => word.split('{}').join(name));
    const { cwd, files } = call;
    const result = grep({
      words,
      cwd,
      files,
      inputIsFile: false,
      input: decline,
      environment: () => call.environment(),
    });
    return !result || result.stdout || result.stderr ? decline() : result.status === 0;
  };
}

/** Takes the words of one test. */
function readTest(call: Call, words: string[]): Test {
  const word = words.shift();
  if (word === '!') {
    const test = readTest(call, words);
    return (name, status) => !test(name, status);
  }
  if (word === '-name') return nameTest(words.shift() ?? decline());
  if (word === '-exec' && words.indexOf(';') > 0 && !words.includes('+')) {
    return commandTest(call, words.splice(0, words.indexOf(';') + 1).slice(0, -1));
  }
  const letter = word === '-type' ? (words.shift() ?? '') : '';
  const kind = (letter.length === 1 && TYPES[letter]) || decline();
  return (_, status) => status.kind === kind;
}

/** The real one goes in the order of the file system, on which no script can count. This one goes by name. */
export const find = declining((call) => {
  const words = call.words.slice(1);
  const firstTest = words.findIndex((word) => /^[-!(),]/.test(word));
  const roots = words.splice(0, firstTest < 0 ? words.length : firstTest);
  const limit = words[0] === '-maxdepth' ? (words.splice(0, 2)[1] ?? '') : '999';
  if (roots.length === 0 || !/^\d{1,3}$/.test(limit)) decline();
  if (words.at(-1) === '-print') words.pop();
  else if (words.includes('-exec')) decline();
  const tests: Test[] = [];
  while (words.length > 0) tests.push(readTest(call, words));
  const found: string[] = [];
  const visit = (name: string, depth: number): void => {
    const status = call.files.linkStatus(pathOf(call, name)) ?? decline();
    if (tests.every((test) => test(name, status))) found.push(name);
    if (status.kind !== 'directory' || depth >= Number(limit)) return;
    for (const inner of namesIn(call, name)) visit(pathFrom(name, inner), depth + 1);
  };
  for (const root of roots) visit(root, 0);
  return { status: 0, stdout: textOfLines(found) };
});
