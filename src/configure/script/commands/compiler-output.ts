/** An object or a program that is made only if the script reads or runs it. */
import { fail } from '../../../host/diagnostics.ts';
import type { Environment } from '../../../host/environment.ts';
import type { Probes, VerbatimCheck } from '../../../probe/types.ts';
import { textOfBytes } from '../../../shell/bytes.ts';
import { DeferredContent } from '../../../shell/staged-files.ts';

export class CompilerOutput extends DeferredContent {
  readonly #check: VerbatimCheck;
  readonly #env: Environment;

  /** A guessed output is empty. */
  constructor(check: VerbatimCheck, env: Environment, probes: Probes) {
    super(async () => {
      const { ok, text = '', output } = await probes.inEnvironment(env).check({ ...check, wantOutput: true });
      if (ok) return textOfBytes(Buffer.from(text, 'latin1'));
      return fail('a test program that was built a moment ago can no longer be built', {
        notes: [{ message: output }],
        remedy: 'Run configure again.',
      });
    });
    this.#check = check;
    this.#env = env;
  }

  /** The same output for a look-ahead, whose reading must not count as the script's. */
  askedOf(probes: Probes): CompilerOutput {
    return new CompilerOutput(this.#check, this.#env, probes);
  }
}
