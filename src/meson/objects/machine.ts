/** `build_machine`, `host_machine` and `target_machine`. */
import { fail } from '../../host/diagnostics.ts';
import { type Builtin, defineMethod, type Signature } from '../interpreter/declare.ts';
import { t } from '../interpreter/types.ts';
import { machineInfo } from '../machines/machines.ts';

const MACHINE = t.object<{ readonly type: 'machine'; readonly machine: 'build' | 'host' | 'target' }>('machine');

function machineFact(
  name: string,
  key: keyof ReturnType<typeof machineInfo>,
  summary: string,
  history: Pick<Signature, 'since'> = {},
): Builtin {
  return defineMethod(MACHINE, name, { effect: 'none', summary, ...history }, ({ machine }, _args, context) => {
    const value =
      machineInfo(context.run, machine)[key] ??
      fail(`the ${name} of the ${machine} machine is not known`, {
        remedy: `Add it to [${machine}_machine] in the cross file.`,
      });
    context.because('host', `the ${machine} machine's ${name} is ${value}`);
    return value;
  });
}

export const machineBuiltins: readonly Builtin[] = [
  machineFact('system', 'system', 'The operating system, such as `linux`.'),
  machineFact('cpu_family', 'cpuFamily', 'The CPU family, such as `x86_64`.'),
  machineFact('cpu', 'cpu', 'The CPU, such as `i686`.'),
  machineFact('endian', 'endian', '`little` or `big`.'),
  machineFact('kernel', 'kernel', 'The kernel, such as `xnu`.', { since: '1.2.0' }),
  machineFact('subsystem', 'subsystem', 'The variant of the system, such as `macos`.', { since: '1.2.0' }),
];
