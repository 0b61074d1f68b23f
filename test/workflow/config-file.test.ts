import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { applyConfigFile } from '../../src/config-file/apply.ts';
import { scratch } from '../support/index.ts';

const NAME = 'tsconfigure.config';
const apply = (files, ...args) => applyConfigFile(args, { cwd: scratch(files) });
const argsOf = async (config, ...args) => (await apply({ [`${NAME}.json`]: JSON.stringify(config) }, ...args)).args;
const faultOf = (files, ...args) => apply(files, ...args).then(expect.unreachable, (error) => error.diagnostic);

describe('formats', () => {
  const json = '{\n  "prefix": "/opt/é",\n  "static": true\n}\n';
  const yaml = 'prefix: /opt/é\nstatic: true\n';
  const typescript = `import { defineConfig } from 'tsconfigure';
const prefix: string = '/opt/é';
export default defineConfig({ prefix, static: true });\n`;
  const samples = {
    [`${NAME}.json`]: json,
    [`${NAME}.yaml`]: yaml,
    [`${NAME}.ts`]: typescript,
    [`${NAME}.js`]: `export default ${json}`,
    [`${NAME}.cjs`]: `module.exports = ${json}`,
    'package.json': `{ "tsconfigure": ${json} }`,
  };
  const savedAs = {
    plain: (text) => text,
    'CRLF and a mark': (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`,
    'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  };
  for (const [name, text] of Object.entries(samples)) {
    test.each(Object.entries(savedAs))(`${name}, %s`, async (_, save) => {
      expect((await apply({ [name]: save(text) })).args).toEqual(['--prefix=/opt/é', '--static']);
    });
  }

  test('Latin-1 passes in a comment, and is refused in a value', async () => {
    expect((await apply({ [`${NAME}.yaml`]: Buffer.from('# é\nstatic: true', 'latin1') })).args).toEqual(['--static']);
    expect((await faultOf({ [`${NAME}.yaml`]: Buffer.from(yaml, 'latin1') })).remedy).toContain('UTF-8');
  });
});

describe('finding it', () => {
  const file = { [`${NAME}.json`]: '{ "static": true, "buildDir": "out" }' };

  test('looks in the source tree, and resolves paths from the file', async () => {
    const source = scratch({ ...file, 'meson.build': '', 'build/x': '' });
    const flags = [`--build-dir=${source}/out`, '--static'];
    expect((await applyConfigFile([], { cwd: join(source, 'build') })).flags).toEqual(flags);
    expect((await apply({}, '--source-path', source)).flags).toEqual(flags);
    expect((await apply({}, `--config=${source}/${NAME}.json`)).args).toEqual(flags);
  });

  test('does not climb into a directory that is no source tree', async () => {
    const cwd = join(scratch({ ...file, 'below/x': '' }), 'below');
    expect((await applyConfigFile([], { cwd })).file).toBeUndefined();
  });

  test('passes over a mere dependency, and obeys --no-config', async () => {
    expect((await apply({ 'package.json': '{ "dependencies": { "tsconfigure": "1" } }' })).file).toBeUndefined();
    expect((await apply(file, '--no-config', '-Da=b')).args).toEqual(['-Da=b']);
  });

  test('takes an extension in capitals', async () => {
    expect((await apply({ 'A.YAML': 'static: true' }, '--config=A.YAML')).args).toEqual(['--static']);
  });

  test('refuses two', async () => {
    expect((await faultOf({ ...file, [`${NAME}.yaml`]: '' })).message).toContain('both config files');
  });
});

describe('presets', () => {
  const config = {
    features: { docs: false },
    defaultPreset: 'base',
    presets: {
      base: { static: true, targets: ['a', 'b'], flags: ['--extra-cflags=-g'] },
      debug: { extends: 'base', static: false, options: { optimization: 0, list: ['x,y', "it's"] } },
      docs: { extends: 'base', features: { docs: true } },
      both: { extends: ['debug', 'docs'] },
    },
  };

  test('the default applies only when none is named', async () => {
    expect(await argsOf(config)).toEqual(['--target-list=a,b', '--static', '--disable-docs', '--extra-cflags=-g']);
  });

  test('a shared base applies once, below all that extend it', async () => {
    const flags = [
      '--target-list=a,b',
      '--enable-docs',
      '-Doptimization=0',
      "-Dlist=['x,y', 'it\\'s']",
      '--extra-cflags=-g',
    ];
    expect(await argsOf(config, '--preset=both')).toEqual(flags);
    expect(await argsOf(config, '--preset', 'debug', '--preset=docs')).toEqual(flags);
  });

  test('flags win, in any spelling', async () => {
    expect(await argsOf(config, '--target-list-exclude=a', '-D', 'docs=enabled')).toEqual([
      '--static',
      '--extra-cflags=-g',
      '--target-list-exclude=a',
      '-D',
      'docs=enabled',
    ]);
  });

  test('mistakes are named', async () => {
    await expect(argsOf(config, '--preset=debgu')).rejects.toMatchObject({
      diagnostic: { remedy: 'Did you mean debug?' },
    });
    await expect(argsOf(config, '--preset=constructor')).rejects.toThrow('has no preset');
    const circle = { presets: { a: { extends: 'b' }, b: { extends: 'a' } } };
    await expect(argsOf(circle, '--preset=a')).rejects.toThrow('a -> b -> a');
    await expect(apply({}, '--preset=a')).rejects.toThrow('needs a config file');
  });
});

test.each([
  ['json', '{\n "presets": {\n  "a": { "tragets": [] }\n }\n}', /presets.a has the unknown key "tragets"/, 3],
  ['yaml', 'prefix: /usr\nstatic: "yes"\n', /static: expected boolean/, 2],
  ['yaml', 'flags:\n  - static\n', /flags.0: expected a flag/, 2],
  ['json', '{\n "static": true\n "cc": "x"\n}', /comma expected/, 3],
  ['yaml', 'a: 1\na: 2\n', /"a" is set twice/, 2],
  ['ts', '\nexport default {{', /cannot load/, 2],
  ['js', 'throw new Error("not today")', /not today/, 1],
  ['json', '{ "$import": "other.json" }', /\$import is not supported/, 1],
  ['json', '{\n "static": yes\n}', /invalid symbol at yes$/, 2],
  ['json', '\n', /is empty/, undefined],
  ['json', '[]', /expected object/, 1],
])('a faulty .%s file is refused with its place: %j', async (extension, text, message, line) => {
  const fault = await faultOf({ [`${NAME}.${extension}`]: text });
  expect(fault.message).toMatch(message);
  expect(fault.place?.line).toBe(line);
});
