/** A config file's values arrive as they were typed, and its faults point at their lines. */
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { applyConfigFile } from '../../src/config-file/apply.ts';
import { configureProject, needs, repoRoot, scratch, tsconfigure, writeTree } from '../support/index.ts';

const YAML = 'tsconfigure.config.yaml';
const JSON_FILE = 'tsconfigure.config.json';
const argsOf = async (name, text, ...args) => (await applyConfigFile(args, { cwd: scratch({ [name]: text }) })).args;

const NUMBERS = ['10.0', '1.10', '12e3', '-0', '12345678901234567890', 'true', 'null'];
const WORDS = ['0123', '0x10', '0o7', '1_000', '+1', '.inf', 'yes', 'off', 'True', '2024-01-02', '12:30', '~'];

test.for([...NUMBERS, ...WORDS])('YAML keeps %s', async (typed) => {
  const text = `defaultPreset: ${typed}\npresets:\n  ${typed}:\n    cc: ${typed}\n    targets: [${typed}]\n    options: { a: ${typed}, b: [${typed}] }\n`;
  expect(await argsOf(YAML, text)).toEqual([
    `--target-list=${typed}`,
    `--cc=${typed}`,
    `-Da=${typed}`,
    `-Db=['${typed}']`,
  ]);
});

test.for(NUMBERS)('JSON keeps %s, with comments and trailing commas', async (typed) => {
  const text = `// why\n{ "cc": ${typed}, /* and */ "options": { "a": ${typed}, "b": [${typed}, "x//y",], }, }`;
  expect(await argsOf(JSON_FILE, text)).toEqual([`--cc=${typed}`, `-Da=${typed}`, `-Db=['${typed}', 'x//y']`]);
});

test('a file of devices is sought from the current directory, and then beside the config file', async () => {
  const root = scratch({
    [YAML]: 'devices: [default, both.mak, "arm:sub/beside.mak", absent.mak]',
    'both.mak': '',
    'sub/beside.mak': '',
    default: '',
    'b/both.mak': '',
  });
  const { args } = await applyConfigFile([`--config=../${YAML}`], { cwd: join(root, 'b') });
  expect(args).toEqual([`--devices=default,both.mak,arm:${root}/sub/beside.mak,absent.mak`]);
});

test('a config file that could not be read again is refused as such', async () => {
  await expect(applyConfigFile(['--config=/dev/null'], { cwd: scratch() })).rejects.toThrow('is not a regular file');
});

test('anchors and merge keys', async () => {
  const text = 'presets:\n  8.1: &old { cc: a, prefix: /a }\n  8.10:\n    cc: b\n    <<: *old\n';
  expect(await argsOf(YAML, text, '--preset=8.10')).toEqual(['--prefix=/a', '--cc=b']);
  const levels = Array.from({ length: 30 }, (_, at) => `k${at + 1}: &k${at + 1} [*k${at}, *k${at}]`);
  await expect(argsOf(YAML, `k0: &k0 x\n${levels.join('\n')}`)).rejects.toThrow(/aliases stand for more/);
});

test('inside brackets and quotes, indentation does not count', async () => {
  const text = 'options:\n  l: [\n  a,\nb,\n]\n  s: "a\n\n  b\nc"#why\nfeatures: {\nx: true\n}\n';
  expect(await argsOf(YAML, text)).toEqual(['--enable-x', "-Dl=['a', 'b']", '-Ds=a\nb c']);
  await expect(argsOf(YAML, 'targets: [a,\ncc: b\n')).rejects.toThrow(/end with a \]/);
  await expect(argsOf(YAML, 'cc: "a\nprefix: b\n')).rejects.toThrow(/Missing closing/);
});

const PROJECT = {
  'meson_options.txt': `option('s', type: 'string')
option('n', type: 'integer', value: 0)
option('b', type: 'boolean')
option('c', type: 'combo', choices: ['false', 'true'])`,
  'meson.build': `project('t')\nmessage([get_option('s'), get_option('n'), get_option('b'), get_option('c')])`,
};

test.for([
  ['0x10', 16],
  ['1_000', 1000],
  ['12e3', 12000],
])('%s is text to a string option, and a number to an integer', ([typed, number]) => {
  const { output } = configureProject({
    ...PROJECT,
    [YAML]: `options: { s: ${typed}, n: ${typed}, b: FALSE, c: True }`,
  });
  expect(output).toContain(`['${typed}', ${number}, false, 'true']`);
});

function expectLine({ status, stderr }, name, text, message) {
  const line = text.split('\n').findIndex((content) => content.includes('HERE')) + 1;
  expect(stderr.split('\n')[0]).toMatch(new RegExp(`${name}:${line}(:\\d+)?: error: .*${message}`));
  expect(status).not.toBe(0);
}

test.for([
  [YAML, 'options:\n  s: b\n  b: maybe # HERE', 'true or false'],
  [YAML, 'options:\n  b: true\n  s: #f00 HERE', 'expected a string'],
  [YAML, 'options:\n  b: true\n  n: 1.5 # HERE', 'an integer'],
  [YAML, '# static: x\nbuildDir: ~ # HERE', 'expected string'],
  [
    YAML,
    'options: { n: 1 }\ndefaultPreset: a\npresets:\n  a:\n    options: { n: x } # HERE\n  b:\n    options: { n: 2 }',
    'an integer',
  ],
  [YAML, 'defaultPreset: a\npresets:\n  b: {}\n  a:\n    extends:\n    - b\n    - c # HERE', 'extends "c"'],
  [YAML, 'presets: {}\ndefaultPreset: a # HERE', 'no preset'],
  [YAML, 'features:\n  b: true\n  none: true # HERE', 'unknown flag'],
  [YAML, 'flags:\n- --werror\n- --jobs=x # HERE', 'whole number'],
  [YAML, 'flags:\n- --werror\n- --cross-file=none.ini # HERE', 'no cross file'],
  [YAML, 'static: false\nchecks: # HERE\n- name: a', 'declares checks'],
  [YAML, 'cc: a\n--- # HERE\ncc: b', 'second document'],
  [YAML, 'flags: [\n--werror,\nwerror, # HERE\n]', 'expected a flag'],
  [YAML, 'cc: a\nprefix: !x # HERE', 'tag'],
  [JSON_FILE, '{ "options": { "s": "none",\n"none": 1 } } // HERE', 'unknown option'],
  ['package.json', '{ "static": 1, "static": 2, "tsconfigure": {\n"static": "HERE" } }', 'expected boolean'],
  [
    'tsconfigure.config.ts',
    'const a = {\nb: "HERE" } as const;\nexport default { options: { s: "", ...a } };',
    'true or false',
  ],
  ['tsconfigure.config.mjs', 'export default {\noptions: JSON.parse(\'{"b": "HERE"}\') };', 'true or false'],
  ['tsconfigure.config.js', '\n\nexport default HERE;', 'not defined'],
])('%s: %j', ([name, text, message]) =>
  expectLine(configureProject({ ...PROJECT, [name]: text }), name, text, message),
);

test.for([
  [YAML, 'options:\n  s: [b]', 'takes a string', "['b']"],
  [JSON_FILE, '{ "options": { "s": "a",\n"s": "b" } }', 'set twice', 'b'],
  ['tsconfigure.config.cjs', 'module.exports = { options: { s: "a",\ns: "b" } };', 'set twice', 'b'],
])('%s: %j opens, with a warning', ([name, text, message, value]) => {
  const { status, stdout, stderr } = configureProject({ ...PROJECT, [name]: text });
  expect(stderr).toMatch(new RegExp(`${name}:2(:\\d+)?: warning: .*${message}`));
  expect([status, stdout]).toEqual([0, expect.stringContaining(`['${value}', 0,`)]);
});

function configurePocket(text, ...args) {
  const cwd = scratch();
  cpSync(join(repoRoot, 'examples/pocket'), join(cwd, 'source'), { recursive: true });
  writeTree(cwd, { [YAML]: text });
  return tsconfigure(['--source-path=source', '--build-dir=build', '--disable-docs', ...args], { cwd });
}

test.for([
  ['targets:\n- riscv32-softmmu\n- none-softmmu # HERE', 'no target'],
  ['devices:\n- default\n- -pocket-rtx # HERE\n- POCKET_RTC', 'no board'],
  ['devices:\n- default\n- gone.mak # HERE', 'no file'],
  ['static: false\ncc: no-such-cc # HERE', 'not found'],
])('in an emulator: %j', ([text, message], context) => {
  needs(context, 'cc', 'python3');
  expectLine(configurePocket(text), YAML, text, message);
});

test("the file is not blamed for the user's own flag", () => {
  const { stderr } = configurePocket('cc: cc\n', '--cc=no-such-cc');
  expect(stderr).toMatch(/^error: the C compiler "no-such-cc"/);
});
