import { spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { escapeCharacters } from '../../src/shell/bytes.ts';
import { Disk } from '../../src/shell/disk.ts';
import { ContentPending, DeferredContent, StagedFiles } from '../../src/shell/staged-files.ts';
import { SHELL_UTILITIES, UTILITIES } from '../../src/shell/utilities/index.ts';
import { needs, scratch } from '../support/index.ts';

/** Set FUZZ to a factor for a longer search. */
const runs = (count) => ({ numRuns: count * Number(process.env.FUZZ ?? 1) });

function call(words, { input = '', env = {}, cwd = '/', files = new StagedFiles(new Disk()) } = {}) {
  const utility = SHELL_UTILITIES.get(words[0]) ?? UTILITIES.get(words[0]);
  return utility({ words, cwd, files, environment: () => env, input: () => input, inputIsFile: false });
}

const joined = (pieces, maxLength, separator = '') =>
  fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength }).map((chosen) => chosen.join(separator));

/** Whatever is not declined must be what the real program gives, and a fair share must not be declined. */
function agreesWithReal(cases, count) {
  let answered = 0;
  const property = fc.property(cases, ([words, input]) => {
    const ours = call(words, { input });
    if (!ours) return;
    answered++;
    const env = { PATH: process.env.PATH };
    const real = spawnSync(words[0], words.slice(1), { input, env, encoding: 'utf8', timeout: 5000 });
    expect([ours.status, ours.stdout ?? '', ours.stderr ?? '']).toEqual([real.status, real.stdout, real.stderr]);
  });
  fc.assert(property, runs(count));
  expect(answered).toBeGreaterThan(count / 5);
}

const ATOMS = ['a', 'a', 'b', 'b', 'c', '.', '[ab]', '[^a]', '[]a-]', '\\w', '\\.'];
const { extended } = fc.letrec((tie) => ({
  atom: fc.oneof(
    { maxDepth: 2 },
    { weight: 3, arbitrary: fc.constantFrom(...ATOMS) },
    { weight: 1, arbitrary: tie('extended').map((inside) => `(${inside})`) },
  ),
  piece: fc.oneof(
    { weight: 12, arbitrary: fc.tuple(tie('atom'), fc.constantFrom('', '', '', '*', '*', '+', '?', '{2}', '{1,2}')) },
    { weight: 1, arbitrary: fc.tuple(fc.constantFrom('^', '$', '\\<', '\\>', '\\b', '\\1')) },
  ),
  branch: fc.array(tie('piece'), { minLength: 1, maxLength: 3 }).map((pieces) => pieces.flat().join('')),
  extended: fc.oneof(
    { weight: 3, arbitrary: tie('branch') },
    { weight: 1, arbitrary: fc.tuple(tie('branch'), tie('branch')).map((both) => both.join('|')) },
  ),
}));
const punctuation = joined([...'ab^$*.[]-\\(){}|+?,1'], 6);
const regex = fc.oneof(
  extended.map((source) => ['-E', source]),
  extended.map((source) => ['-e', source.replace(/[(){}|+?]/g, '\\$&')]),
  fc.tuple(fc.constantFrom('-E', '-e'), punctuation),
);
const subjects = fc
  .array(joined([...'aaaabbbc .^$*-'], 7), { minLength: 6, maxLength: 12 })
  .map((all) => all.join('\n'));

test('regular expressions match as in the real sed', (context) => {
  needs(context, 'sed');
  const cases = fc.tuple(regex, subjects, fc.constantFrom('', 'g', '2')).map(([[option, source], input, flag]) => {
    const groups = Math.min(source.split(option === '-E' ? '(' : '\\(').length - 1, 3);
    return [['sed', option, `s/${source}/<&${'|\\1|\\2|\\3'.slice(0, 3 * groups)}>/${flag}`], input];
  });
  agreesWithReal(cases, 200);
});

test('regular expressions match as in the real grep', (context) => {
  needs(context, 'grep');
  const cases = fc.tuple(fc.constantFrom('-n', '-o', '-x', '-w', '-iv'), regex, subjects);
  agreesWithReal(
    cases.map(([option, pattern, input]) => [['grep', option, ...pattern], input]),
    150,
  );
});

test('scripts run as in the real sed', (context) => {
  needs(context, 'sed');
  const address = fc.constantFrom('', '', '', '2', '$', '$!', '/a/', '2,3', '/a/,/b/', '2,/a/', '/b/,3', '2,$', '1,2!');
  const action = fc.constantFrom(...'dDgGhHnNpPxqQ=btT', 's/a/b/', 's/\\n//p', 'a A', 'i I', 'c C', '{n;p}', '{c C\n}');
  const script = fc.array(fc.tuple(address, action), { minLength: 1, maxLength: 4 });
  const cases = fc.tuple(fc.constantFrom('-e', '-ne'), script, joined(['a\n', 'b\n', 'ab\n', '\n', 'a'], 6));
  agreesWithReal(
    cases.map(([option, commands, input]) => [
      ['sed', option, commands.map((each) => each.join('')).join('\n')],
      input,
    ]),
    150,
  );
});

test('test reads any words as dash does', (context) => {
  needs(context, 'dash');
  const word = fc.constantFrom('!', '(', ')', '-a', '-o', '-n', '-z', '=', '-eq', 'a', '1', '');
  // dash reads past the end of its words after a last -a or -o.
  const samples = fc.sample(fc.array(word, { maxLength: 7 }), runs(2000)).filter((all) => !/-[ao]/.test(all.at(-1)));
  const lines = samples.map((words) => `test ${words.map((each) => `'${each}'`).join(' ')}`);
  const input = lines.map((line) => `${line} 2>/dev/null; echo $?\n`).join('');
  const statuses = spawnSync('dash', { input, encoding: 'utf8' }).stdout.split('\n');
  const differing = lines.filter((_, at) => String(call(['test', ...samples[at]]).status) !== statuses[at]);
  expect(differing).toEqual([]);
});

const hidden = (text) => escapeCharacters(text, /[ :]/g);

test.for([
  [['grep', '-c', '[[:space:]:[:alnum:]]'], ' :', '0\n'],
  [['grep', '^.[^a]$'], ' :', hidden(' :\n')],
  [['sed', 's/ /_/;s/^./&&/'], ' a', hidden('  a')],
  [['sed', hidden('s/ /:/')], 'a b', hidden('a:b')],
  [['tr', ' a-z', '_A-Z'], 'a b', hidden('A B')],
  [['cut', '-d:', '-f1'], 'a:b', hidden('a:b\n')],
  [['sort'], 'ab\na b', hidden('a b\nab\n')],
  [['fold', '-sw2'], ' ab', hidden(' a\nb')],
  [['wc', '-c'], 'a b', '3\n'],
  [['expr', hidden('x=a b'), ':', 'x=\\(.*\\)'], '', hidden('a b\n')],
  [['printf', '%4s', hidden('a b')], '', ` ${hidden('a b')}`],
])('%j takes an escaped character for an ordinary one', ([words, input, expected]) => {
  for (const LANG of ['C', 'C.UTF-8'])
    expect(call(words, { input: hidden(input), env: { LANG } }).stdout).toBe(expected);
});

test.for(['s/b*\\b\\([^a]\\?\\)/\\1/', 's/\\(b\\)\\>\\|b/\\1/', 'H;g;D', ':a;ba'])(
  'sed declines %s, where glibc splits a match otherwise or the script never ends',
  (script) => {
    expect(call(['sed', script], { input: 'b\n' })).toBeUndefined();
  },
);

test('deferred content is made only for a utility that reads it', () => {
  const place = { cwd: scratch(), files: new StagedFiles(new Disk()) };
  place.files.write(`${place.cwd}/a`, new DeferredContent(async () => 'text'));
  for (const command of ['cp a b', 'mv b c', 'chmod +x c', 'touch c', 'rm a', 'test -f c', 'ls c']) {
    expect(call(command.split(' '), place).status, command).toBe(0);
  }
  expect(() => call(['cat', 'c'], place)).toThrow(ContentPending);
});

test('a utility that declines halfway has changed nothing', () => {
  const place = { cwd: scratch({ file: '' }), files: new StagedFiles(new Disk()) };
  expect(call(['mkdir', '-p', 'new', 'file/below'], place)).toBeUndefined();
  expect(place.files.changes()).toEqual([]);
});
