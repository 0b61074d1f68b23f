import { expect, test } from 'vitest';
import { Inputs } from '../../src/host/inputs.ts';
import { parseIni } from '../../src/meson/options/ini.ts';
import { wrapsIn } from '../../src/meson/wraps/wrap.ts';
import { exec, needs, scratch } from '../support/index.ts';

const TEXTS = [
  '[s]\na: 1\nB = x: y\nc:x = y\nd=\nE F : %(a)s # kept ; too\n',
  '# c\n[s] rest\n; c\na = 1,\n  2,\n\n  # c\n\t 3\n\n\nb = 4\n',
  '  [s]\n    a = 1\n    b = 2\n     [t]\n  c = 3\n',
  '[DEFAULT]\na = 1\nb = 2\n[s]\nb = 3\n[DEFAULT]\nc = 4\n[default]\n',
  '[DEFAULT]\na = 1\n[DEFAULT]\na = 2\n',
  '[s]\na = 1\nA = 2\n',
  '[s]\n[s]\n',
  '[s]\nflag\n',
  '[s]\n= 1\n',
  'a = 1\n[s]\n',
];

const ORACLE = `import configparser, json, sys
def read(text, wrap):
  parser = configparser.ConfigParser(interpolation=None, delimiters='=:' if wrap else '=')
  if not wrap: parser.optionxform = str
  try: parser.read_string(text)
  except configparser.Error: return 'refused'
  return [[title, parser.items(title)] for title in parser.sections()]
print(json.dumps([[read(text, True), read(text, False)] for text in json.load(sys.stdin)]))`;

function read(text, dialect) {
  try {
    const sections = [...parseIni(text, 'file', dialect)];
    return sections.map(([title, entries]) => [title, [...entries].map(([key, { value }]) => [key, value])]);
  } catch (error) {
    expect(error.diagnostic.place.line).toBeGreaterThan(0);
    return 'refused';
  }
}

test('wraps and machine files are read as by configparser', (context) => {
  needs(context, 'python3');
  const theirs = JSON.parse(exec(['python3', '-c', ORACLE], { input: JSON.stringify(TEXTS) }).stdout);
  expect(TEXTS.map((text) => [read(text, { delimiter: /[=:]/, lowerCaseKeys: true }), read(text)])).toEqual(theirs);
});

test("a wrap's keys have any case, and its values keep theirs", () => {
  const text =
    '[wrap-file]\nDirectory: Lib-1\n[provide]\nDependency_Names: A,\n  b\nProgram_Names = Tool\nGTK+: Gtk_dep\n';
  const [wrap] = wrapsIn(scratch({ 'lib.wrap': text }), new Inputs());
  expect([wrap.directory, wrap.programs]).toEqual(['Lib-1', ['Tool']]);
  expect([...wrap.dependencies].map((pair) => pair.join())).toEqual(['lib,', 'a,', 'b,', 'gtk+,Gtk_dep']);
});
