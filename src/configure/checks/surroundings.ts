/** What checks can refer to beside one another: the host, the targets, the tree and the script's settings. */
import { createHash } from 'node:crypto';
import { fail } from '../../host/diagnostics.ts';
import { exists } from '../../host/files.ts';
import type { Inputs } from '../../host/inputs.ts';
import { join } from '../../host/paths.ts';
import { versionSatisfies } from '../../meson/interpreter/version.ts';
import type { Compiler, Probes } from '../../probe/types.ts';
import { scriptFact } from './catalogue.ts';
import type { Outline } from './outline.ts';
import type { Bench, Refusal } from './probing.ts';
import type { StageFacts } from './seam.ts';
import type { Settings } from './shell/settings.ts';
import { globMatches } from './shell/syntax.ts';

/** Whether a fact holds. Its text tells how things are, either way. */
export interface Verdict extends Refusal {
  readonly holds: boolean;
  readonly flag?: string | undefined;
  readonly aboutScript?: boolean | undefined;
  /** It is about a check that is an error itself. */
  readonly failed?: boolean | undefined;
}

const isWarning = (flag: string): boolean => /^-W(?![lap],)/.test(flag);

export class Surroundings {
  readonly outline: Outline;
  readonly settings: Settings;
  readonly args: readonly string[];
  readonly #facts: StageFacts;
  readonly #probes: Probes;
  readonly #inputs: Inputs;

  constructor(outline: Outline, settings: Settings, facts: StageFacts, probes: Probes, inputs: Inputs) {
    this.outline = outline;
    this.settings = settings;
    this.args = facts.args;
    this.#facts = facts;
    this.#probes = probes;
    this.#inputs = inputs;
  }

  bench(isFound: (check: string) => Promise<boolean>): Bench {
    const { compiler, pkgConfig, host } = this.#facts;
    const flags = (...lists: string[]): string[] =>
      lists.flatMap((list) => this.settings.words(list)).filter((flag) => !isWarning(flag));
    const cpuFlags = host.cpuFlags.filter((flag) => !compiler.command.includes(flag));
    const isStatic = this.settings.get('static') === 'yes';
    const linksStatically =
      isStatic && (!this.outline.writes('QEMU_LDFLAGS') || this.outline.additionsOf('-static').length > 0);
    return {
      probes: this.#probes,
      compiler,
      pkgConfig,
      static: isStatic,
      compileArgs: [...cpuFlags, ...flags('CFLAGS', 'EXTRA_CFLAGS', 'CONFIGURE_CFLAGS', 'QEMU_CFLAGS')],
      linkArgs: flags('LDFLAGS', 'EXTRA_LDFLAGS', 'QEMU_LDFLAGS'),
      linkMode: async () => (linksStatically ? ((await isFound('pie')) ? ['-fPIE', '-static-pie'] : ['-static']) : []),
    };
  }

  /** The C++ compiler, if there is one for the same machine as the C compiler. */
  async cxx(): Promise<Compiler | undefined> {
    const { cxx, host, compiler } = this.#facts;
    if (cxx.length === 0) return undefined;
    const cpuFlags = host.cpuFlags.filter((flag) => compiler.command.includes(flag));
    const detected = await this.#probes.detectCompiler({ language: 'cpp', command: [...cxx, ...cpuFlags] });
    const fits = detected.found && JSON.stringify(detected.value.target) === JSON.stringify(compiler.target);
    return fits ? detected.value : undefined;
  }

  /** `NAME >= VERSION` with the minimum that this tree's script asks for, if it names one. */
  withMinimum(wanted: string): string {
    const at = this.outline.text.indexOf(`"${wanted.split(/\s/)[0]} >= `);
    return (at >= 0 && /^"(\S+ >= [\d.]+)"/.exec(this.outline.text.slice(at, at + 100))?.[1]) || wanted;
  }

  async fact(fact: string): Promise<Verdict> {
    const { host, compiler, targets, sourceDir } = this.#facts;
    const ofScript = scriptFact(this.outline, fact);
    if (ofScript !== undefined) return { holds: ofScript, text: "this tree's configure has it so", aboutScript: true };
    const [, kind, value = ''] = /^([^:]*):(.*)$/s.exec(fact) ?? [];
    switch (kind) {
      case 'os':
        return { holds: host.os === value, text: `the host system is ${host.os}` };
      case 'cpu':
        return { holds: host.cpu === value, text: `the host CPU is ${host.cpu}` };
      case 'endian':
        return {
          holds: host.bigEndian === (value === 'big'),
          text: `the host is ${host.bigEndian ? 'big' : 'little'}-endian`,
        };
      case 'cc':
        return { holds: compiler.id === value, text: `the C compiler is ${compiler.id}` };
      case 'cxx': {
        const id = (await this.cxx())?.id;
        return { holds: id === value, text: `the C++ compiler is ${id ?? 'missing'}` };
      }
      case 'target': {
        const target = targets.find((name) => globMatches(value, name));
        return { holds: target !== undefined, text: target ? `${target} is a target` : `no target is ${value}` };
      }
      case 'tree': {
        const holds = exists(join(sourceDir, value));
        return { holds, text: `the source tree has ${holds ? '' : 'no '}${value}` };
      }
      case 'set':
        return this.#settingFact(value);
      default:
        return fail(`a check uses the condition "${fact}", which is of no known kind`);
    }
  }

  #settingFact(text: string): Verdict {
    const [name = '', wanted] = text.split(/=(.*)/s);
    const [value, flag] = [this.settings.get(name), this.settings.flagOf(name)];
    const holds = wanted === undefined ? value !== undefined : (value ?? '') === wanted;
    return { holds, flag, text: flag ? `${flag} was given` : value ? `${name} is "${value}"` : `${name} is not set` };
  }

  async field(kind: string, argument: string): Promise<string> {
    const [name = '', rest = ''] = argument.split(kind === 'set' ? '|' : ':');
    if (kind === 'set') return this.settings.get(name) || rest;
    if (kind === 'pkg') return (await this.#probes.packageVariable(this.#facts.pkgConfig, name, rest)) ?? '';
    if (kind === 'file') return this.#read(name);
    const version = (): string => this.#read('VERSION').trim();
    switch (`${kind}:${argument}`) {
      case 'tree:version':
        return version();
      case 'tree:resourceVersion':
        return [...version().split('.').slice(0, 3), '0'].join(',');
      case 'tree:stamp':
        return createHash('sha1')
          .update(`${version()}\n${this.settings.get('pkgversion') ?? ''}\n${this.outline.text}`)
          .digest('hex');
      case 'tree:pluginSymbols':
        return (this.#read('plugins/qemu-plugins.symbols').match(/\bqemu_\w+/g) ?? [])
          .map((symbol) => `_${symbol}\n`)
          .join('');
      case 'tree:interpreterPrefix':
        return (this.settings.get('interp_prefix') ?? '').replace('%M', '@0@');
      default:
        return fail(`a check uses {${kind}:${argument}}, which is no field`);
    }
  }

  #read(path: string): string {
    return this.#inputs.read(join(this.#facts.sourceDir, path));
  }

  /** Refuses a compiler that is older than the script's own message allows. */
  requireCompilerVersion(): void {
    const { id, apple, version } = this.#facts.compiler;
    const [, gcc, clang, xcode] =
      /least GCC v([\d.]+) or Clang v([\d.]+) \(or XCode Clang v([\d.]+)/.exec(this.outline.text) ?? [];
    const minimum = id === 'gcc' ? gcc : apple ? xcode : clang;
    if (minimum && !versionSatisfies(version, `>=${minimum}`))
      fail(`this tree needs ${id} ${minimum} or later, and the C compiler is ${id} ${version}`, {
        remedy: 'Choose another with --cc=COMMAND.',
      });
  }
}
