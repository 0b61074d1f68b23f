/** The example's Python resolver works line by line, in another way than the solver, so each checks the other. */
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DiagnosticError } from '../../src/host/diagnostics.ts';
import { exec, needs, repoRoot, scratch } from '../support/index.ts';
import { enabled } from './support.ts';

const COUNT = 7;

/** Each symbol asks only about earlier ones and selects only later ones, so there is no cycle. */
function entry(index) {
  const names = (from, to) => fc.integer({ min: from, max: to }).map((n) => `S${n}`);
  const term = fc.tuple(fc.constantFrom('', '', '!'), names(0, Math.max(0, index - 1))).map((parts) => parts.join(''));
  const operator = fc.constantFrom('&&', '||');
  const condition = fc.oneof(
    term,
    fc.tuple(term, operator, term, operator, term).map((parts) => parts.join(' ')),
    fc.tuple(term, operator, term, operator, term).map(([a, x, b, y, c]) => `${a} ${x} !(${b} ${y} ${c})`),
  );
  const guard =
    index === 0
      ? fc.constant('')
      : fc.oneof(
          fc.constant(''),
          condition.map((text) => ` if ${text}`),
        );
  const later = fc.tuple(fc.constantFrom('select ', 'imply '), names(Math.min(index + 1, COUNT - 1), COUNT - 1), guard);
  const line = fc.oneof(
    fc.tuple(fc.constantFrom('default y', 'default y', 'default n'), guard),
    ...(index < COUNT - 1 ? [later] : []),
    ...(index > 0 ? [fc.tuple(fc.constant('depends on '), condition)] : []),
  );
  return fc
    .array(line, { maxLength: 3 })
    .map((lines) => [`config S${index}`, ...lines.map((parts) => `  ${parts.join('')}`)].join('\n'));
}

const RUN_ALL = `
import contextlib, io, json, sys
script = compile(open(sys.argv[1]).read(), 'resolver', 'exec')
results = []
for index, mode in enumerate(sys.argv[2:]):
    sys.argv = ['', mode, 'out', 'out.d', f'{index}.mak', f'{index}.kconfig']
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        try:
            exec(script, {})
            results.append([line[7:-2] for line in printed.getvalue().split()])
        except SystemExit:
            results.append('refused')
print(json.dumps(results))
`;

test('random configurations get the same devices from both', (context) => {
  needs(context, 'python3');
  const assignments = fc.array(fc.tuple(fc.nat(COUNT - 1), fc.constantFrom('y', 'y', 'n')), { maxLength: 2 });
  const cases = fc.sample(
    fc.record({
      kconfig: fc
        .tuple(...Array.from({ length: COUNT }, (_, index) => entry(index)))
        .map((entries) => entries.join('\n')),
      devices: assignments.map((lines) => lines.map(([n, letter]) => `CONFIG_S${n}=${letter}`).join('\n')),
      defaults: fc.constantFrom('written', 'written', 'off'),
    }),
    500,
  );
  const cwd = scratch(
    Object.fromEntries(
      cases.flatMap(({ kconfig, devices }, n) => [
        [`${n}.kconfig`, kconfig],
        [`${n}.mak`, devices],
      ]),
    ),
  );
  const modes = cases.map(({ defaults }) => (defaults === 'off' ? '--allnoconfig' : '--defconfig'));
  const script = join(repoRoot, 'examples/pocket/scripts/minikconf.py');
  const theirs = JSON.parse(exec(['python3', '-c', RUN_ALL, script, ...modes], { cwd }).stdout);
  const ours = cases.map(({ kconfig, devices, defaults }) => {
    try {
      return enabled(kconfig, devices, { defaults });
    } catch (error) {
      if (error instanceof DiagnosticError) return 'refused';
      throw error;
    }
  });
  expect(ours).toEqual(theirs);
  expect(ours.filter((result) => result === 'refused').length).toBeGreaterThan(20);
  expect(ours.filter((result) => Array.isArray(result) && result.length > 2).length).toBeGreaterThan(50);
});
