import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { DiagnosticError } from '../../src/host/diagnostics.ts';
import { flatten, Reasons } from '../../src/kconfig/reasons.ts';
import { enabled, refusal, solveFiles } from './support.ts';

const BOARDS = `config BOARD
    select UART
    select DMA if FAST
    imply CLOCK
config UART
    bool
config DMA
config FAST
config CLOCK
    depends on !FAST
config EXTRA
    default y
    depends on BOARD
`;
const fact = (symbol) => ({ kind: 'assign', symbol, value: true, origin: 'meson.build' });

describe('values', () => {
  test('select, imply, default and depends on', () => {
    expect(enabled(BOARDS)).toEqual([]);
    expect(enabled(BOARDS, 'CONFIG_BOARD=y')).toEqual(['BOARD', 'CLOCK', 'EXTRA', 'UART']);
    expect(enabled(BOARDS, 'CONFIG_BOARD=y CONFIG_FAST=y')).toEqual(['BOARD', 'DMA', 'EXTRA', 'FAST', 'UART']);
    expect(enabled(BOARDS, 'CONFIG_BOARD=y\nCONFIG_CLOCK = n\nCONFIG_EXTRA=n')).toEqual(['BOARD', 'UART']);
  });

  test('the mode changes defaults and nothing else', () => {
    expect(enabled(BOARDS, 'CONFIG_BOARD=y', { defaults: 'off' })).toEqual(['BOARD', 'UART']);
    expect(enabled(BOARDS, '', { defaults: 'on' })).toEqual(['BOARD', 'DMA', 'EXTRA', 'FAST', 'UART']);
  });

  test('a given fact counts, and is left out of the result', () => {
    expect(enabled(BOARDS, '', { given: [fact('BOARD'), fact('FAST')] })).toEqual(['DMA', 'EXTRA', 'UART']);
  });

  test('the first default that applies wins, and an imply is a default', () => {
    expect(enabled('config A default n if B default y config B default y')).toEqual(['B']);
    expect(enabled('config B default y imply A config A default n')).toEqual(['A', 'B']);
    expect(enabled('config A default n config B default y imply A')).toEqual(['B']);
  });

  test('|| binds tighter than &&', () => {
    const symbols = 'config ON default y config OFF config 9P default y if ';
    expect(enabled(`${symbols}ON || ON && OFF`)).toEqual(['ON']);
    expect(enabled(`${symbols}ON || (ON && OFF)`)).toEqual(['9P', 'ON']);
  });

  test('files are found beside the one that names them, and read once', () => {
    const { model } = solveFiles({
      '/devices.mak': 'include sub/base.mak  # shared\t\n',
      '/sub/base.mak': 'CONFIG_A=y',
      '/Kconfig': 'source hw/Kconfig\nsource hw/../hw/Kconfig ',
      '/hw/Kconfig': 'config A',
    });
    expect(model.files).toEqual(['/devices.mak', '/sub/base.mak', '/Kconfig', '/hw/Kconfig']);
  });

  test("a layer's lines count with defaults off, and may name what the tree lacks", () => {
    const files = { '/Kconfig': BOARDS, '/layer': 'config KIT imply BOARD imply EXTRA imply GONE imply DMA if GONE' };
    const solution = solveFiles(files, { defaults: 'off', layer: '/layer', choices: [fact('KIT')] });
    expect(solution.enabled()).toEqual(['BOARD', 'EXTRA', 'UART']);
  });
});

describe('refusals', () => {
  test('a contradiction shows both chains and the line to change', () => {
    const found = refusal(() => enabled(BOARDS, 'CONFIG_BOARD=y\nCONFIG_UART=n'));
    expect(found).toMatchObject({ message: 'UART must be both on and off', place: { file: '/devices.mak', line: 2 } });
    expect(found.notes.map(({ message, place }) => `${place ? `${place.file}:${place.line} ` : ''}${message}`)).toEqual(
      [
        'It is on because:',
        '/Kconfig:2 BOARD selects UART',
        '/devices.mak:1 the device file sets CONFIG_BOARD=y',
        'It is off because:',
        '/devices.mak:2 the device file sets CONFIG_UART=n',
      ],
    );
    expect(found.remedy).toBe('To settle it, remove CONFIG_UART=n, or turn off all that selects it (BOARD).');
  });

  test('separate contradictions come together, and one that only follows is left out', () => {
    const kconfig = 'config A select B config B select C config C depends on !B config D config E depends on D';
    const found = refusal(() => enabled(kconfig, 'CONFIG_A=y CONFIG_B=n CONFIG_E=y'));
    expect([found, ...found.others].map(({ message }) => message.split(' ')[0])).toEqual(['B', 'E']);
    expect(found.others[0].remedy).toBe('To settle it, turn on D, or remove CONFIG_E=y.');
  });

  test.for([
    ['config A\n  selct B', 2, 'cannot start with "selct"', 'Did you mean select?'],
    ['config A\n  bool "An A"', 2, 'cannot start with "\\""', 'no prompts'],
    ['config A\n  default m', 2, 'expected y or n, not "m"'],
    ['config A\n  depends on (A\n\nconfig B', 2, 'expected ")"'],
    ['config A\n  depends on', 2, 'expected the name of a symbol'],
    ['select A', 1, 'must follow a "config NAME" line'],
    ['config A\nA=y', 2, 'cannot start with "A"', 'CONFIG_A=y'],
    ['config SERIAL\nCONFIG_SERAIL=y', 2, 'no Kconfig file declares SERAIL', 'Did you mean SERIAL?'],
    ['config A\n  default y if B', 2, 'no Kconfig file declares B'],
    ['\nsource gone', 2, 'there is no file /gone'],
    ['source\nconfig A', 1, 'needs the name of a file'],
    ['source Kconfig', 1, '/Kconfig includes itself'],
    ['config A\ufffd', 1, 'not UTF-8', 'Save the file'],
    [`config A default y if ${'!'.repeat(1e5)}A`, 1, 'nested more than 200 deep'],
  ])('%#: a fault has its line and cause', ([text, line, message, remedy = '']) => {
    const found = refusal(() => enabled(text));
    expect(found.place).toMatchObject({ file: '/Kconfig', line });
    expect(found.message).toContain(message);
    expect(found.remedy ?? '').toContain(remedy);
  });

  test('a cycle names each of its lines', () => {
    const found = refusal(() => enabled('config A\n depends on B\nconfig B\n default y if C\nconfig C\n depends on A'));
    expect(found.message).toBe('the value of A depends on itself');
    expect(found.notes.map(({ place }) => place.line)).toEqual([2, 4, 6]);
  });

  test('depth has limits, and breadth does not', () => {
    const many = (count, line) => Array.from({ length: count }, (_, index) => line(index));
    const chain = (count) =>
      `${many(count, (n) => `config S${n} default y if S${n + 1}`).join('\n')}\nconfig S${count} default y`;
    expect(enabled(chain(900))).toHaveLength(901);
    expect(refusal(() => enabled(chain(20_000))).message).toContain('a chain of more than 1000');
    const files = Object.fromEntries(many(500, (n) => [n ? `/k${n}` : '/Kconfig', `source k${n + 1}`]));
    expect(refusal(() => solveFiles(files)).message).toContain('more than 100 deep');
    expect(
      enabled(
        `config ALL default y ${many(50_000, (n) => `select S${n}`).join(' ')} ${many(50_000, (n) => `config S${n}`).join(' ')}`,
      ),
    ).toHaveLength(50_001);
  });

  test('any input gives a result or a diagnostic', () => {
    const words =
      'config A B C bool default y n if depends on select imply ! && || ( ) = CONFIG_A CONFIG_B source Kconfig # \n & é'.split(
        ' ',
      );
    const soup = fc
      .array(fc.constantFrom(...words), { maxLength: 30 })
      .map((parts) => `config A config B config C ${parts.join(' ')}`);
    const rules = fc.array(
      fc.constantFrom(
        'config A',
        'config B',
        'config C',
        'select A',
        'select B if C',
        'imply C',
        'imply A if !B',
        'default y',
        'default y if A',
        'depends on B || C',
        'depends on !A',
        'CONFIG_A=y config C',
        'CONFIG_B=n config A',
      ),
    );
    fc.assert(
      fc.property(
        fc.oneof(
          soup,
          rules.map((lines) => `config A config B config C ${lines.join('\n')}`),
          fc.string({ unit: 'binary' }),
        ),
        (text) => {
          try {
            const solution = solveFiles({ '/Kconfig': text });
            for (const name of solution.model.symbols.keys()) {
              for (const reason of flatten(new Reasons(solution).ofSymbol(name)))
                expect(reason.text).not.toMatch(/undefined|; +can/);
            }
          } catch (error) {
            if (!(error instanceof DiagnosticError)) throw error;
          }
        },
      ),
      { numRuns: 6000 },
    );
  });
});
