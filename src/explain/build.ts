/** A configured build directory, read piece by piece as an explanation needs it. */
import { readInvocation } from '../configure/build-directory/invocation.ts';
import type { ConfigureResult, OptionReport } from '../configure/build-directory/result-types.ts';
import { storedResult } from '../configure/build-directory/stored-result.ts';
import { History } from '../configure/script/history/history.ts';
import type { Cause, CauseId, SkippedBranch } from '../graph/causes.ts';
import { fail, type Place } from '../host/diagnostics.ts';
import { readBytes, stat } from '../host/files.ts';
import { join } from '../host/paths.ts';
import { solve } from '../kconfig/solve.ts';
import type { Solution } from '../kconfig/solver.ts';
import { KconfigSources } from '../kconfig/sources.ts';
import { Source } from '../shell/source.ts';
import { BuildCode, placeKey } from './code.ts';
import { indexBy } from './indexes.ts';
import { unpackCauses } from './packed-causes.ts';
import { type BuildRecord, storedRecord } from './stored-record.ts';

/** The part of meson-info/intro-targets.json that explanations use. */
export interface BuiltTarget {
  readonly id: string;
  readonly name: string;
  readonly type: string;
  readonly defined_in: string;
  readonly filename: readonly string[];
  readonly dependencies?: readonly string[];
  readonly target_sources: readonly {
    readonly language?: string;
    readonly compiler?: readonly string[];
    readonly linker?: readonly string[];
    readonly parameters: readonly string[];
    readonly sources?: readonly string[];
    readonly generated_sources?: readonly string[];
  }[];
}

export class Build {
  readonly directory: string;
  readonly result: ConfigureResult;
  readonly options: ReadonlyMap<string, OptionReport>;
  readonly record: BuildRecord;
  readonly causes: readonly Cause[];
  readonly skipped: readonly SkippedBranch[];
  /** How many of the causes, the first ones, are those of the tree's script. */
  readonly scriptCauses: number;
  readonly code: BuildCode;
  readonly #sources: KconfigSources;
  readonly #solutions = new Map<string, Solution>();
  readonly #byPlace = new Map<number, Map<string, CauseId[]>>();
  #byLine: Map<number, CauseId[]> | undefined;
  #declarations: Map<string, Place> | undefined;
  #args: readonly string[] | undefined;
  #script: History | undefined;
  #targets: readonly BuiltTarget[] | undefined;

  constructor(directory: string) {
    this.directory = directory;
    this.result = storedResult.read(directory);
    this.options = new Map(this.result.options.map((option) => [option.name, option]));
    this.record = storedRecord.read(directory);
    ({ all: this.causes, skipped: this.skipped } = unpackCauses(this.record.causes));
    this.scriptCauses = this.record.scriptCauses ?? 0;
    this.code = new BuildCode(this.record.buildFiles);
    this.#sources = new KconfigSources((path) => this.record.deviceFiles[path]);
  }

  /** The flags that it was configured with. */
  get args(): readonly string[] {
    this.#args ??= readInvocation(this.directory).args;
    return this.#args;
  }

  /** The run of the tree's script, if it has one. */
  get script(): History | undefined {
    if (this.scriptCauses === 0) return undefined;
    const file = this.#scriptFile;
    this.#script ??= new History(
      this.causes.slice(0, this.scriptCauses),
      new Source(this.code.text(file), file),
      (path) => this.code.text(path),
    );
    return this.#script;
  }

  get #scriptFile(): string {
    return join(this.result.sourceDir, 'configure');
  }

  /** The targets that have devices. */
  get systemTargets(): string[] {
    return this.record.devices.map(({ target }) => target);
  }

  devices(target: string): Solution {
    const { problem } =
      this.record.devices.find((known) => known.target === target) ?? fail(`${target} has no devices`);
    const solution = this.#solutions.get(target) ?? solve(problem, this.#sources, target);
    this.#solutions.set(target, solution);
    return solution;
  }

  get targets(): readonly BuiltTarget[] {
    const path = join(this.directory, 'meson-info/intro-targets.json');
    try {
      this.#targets ??= JSON.parse(readBytes(path)?.toString() ?? '') as BuiltTarget[];
    } catch {
      fail(`${path} is missing or damaged`, { remedy: 'Configure this directory again.' });
    }
    return this.#targets;
  }

  /** The causes that were recorded at exactly this place, in order. A loop records several. */
  causesAt(place: Place): readonly CauseId[] {
    this.#byLine ??= indexBy(this.causes.keys(), (id) => {
      const { unless, place: at } = this.causes[id] as Cause;
      return at && unless === undefined ? [at.line] : [];
    });
    const onLine =
      this.#byPlace.get(place.line) ??
      indexBy(this.#byLine.get(place.line) ?? [], (id) => [placeKey(this.causes[id]?.place as Place)]);
    this.#byPlace.set(place.line, onLine);
    return onLine.get(placeKey(place)) ?? [];
  }

  /** The line of the main project's option file that declares an option. */
  declarationOf(option: string): Place | undefined {
    if (!this.#declarations) {
      this.#declarations = new Map();
      for (const file of ['meson_options.txt', 'meson.options'].map((base) => join(this.result.sourceDir, base))) {
        for (const [index, line] of this.code.lines(file).entries()) {
          const name = /^\s*option\s*\(\s*'([^']+)'/.exec(line)?.[1];
          if (name !== undefined) this.#declarations.set(name, { file, line: index + 1 });
        }
      }
    }
    return this.#declarations.get(option);
  }

  /** A script or meson.build that was edited since the run, so that the recorded places may no longer fit. */
  editedFile(): string | undefined {
    const configuredAt = stat(join(this.directory, 'build.ninja'))?.mtimeMs ?? 0;
    const files = [...(this.scriptCauses > 0 ? [this.#scriptFile] : []), ...this.record.buildFiles];
    return files.find((file) => (stat(file)?.mtimeMs ?? Number.POSITIVE_INFINITY) > configuredAt);
  }
}
