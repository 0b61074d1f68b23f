/** One run of a tree's script, which stops where it starts Meson. */
import type { Causes } from '../../graph/causes.ts';
import type { Place } from '../../host/diagnostics.ts';
import type { Environment } from '../../host/environment.ts';
import type { ProbeService } from '../../probe/types.ts';
import { unescapeCharacters } from '../../shell/bytes.ts';
import { startRealProgram } from '../../shell/real-programs.ts';
import { type Ending, ScriptRun } from '../../shell/run.ts';
import type { Source, Sources } from '../../shell/source.ts';
import { StagedFiles } from '../../shell/staged-files.ts';
import { Tracer } from '../../shell/tracer.ts';
import type { ProgramCall, Result, World } from '../../shell/types.ts';
import type { StageContext } from '../context.ts';
import { PRESERVED_VARIABLES } from '../flags/command-line.ts';
import type { ScriptArgument } from './arguments.ts';
import { type CommandTable, runsForReal } from './commands/index.ts';
import { recordLookup } from './commands/lookups.ts';
import { isMesonSetup } from './commands/meson.ts';
import { asOneWord } from './escaping.ts';
import { History } from './history/history.ts';
import { startLookAhead } from './look-ahead.ts';
import { saveFiles } from './saving.ts';
import { TreeDisk } from './tree-disk.ts';

export interface Setting {
  readonly context: StageContext;
  readonly source: Source;
  readonly sources: Sources;
  readonly commands: CommandTable;
  readonly env: Environment;
  readonly probes: ProbeService;
}

export interface Printed {
  readonly stream: 'stdout' | 'stderr';
  readonly text: string;
  readonly place: Place;
  /** The top-level command that printed it. */
  readonly position: number;
}

export type Stop = { readonly kind: 'setup'; readonly call: ProgramCall } | ({ readonly kind: 'end' } & Ending);

/** The makefiles and machine files. What goes to logs and test programs explains nothing. */
const isHandedOver = (path: string): boolean => path.endsWith('.mak') || path.includes('/config-meson.');

const LONGEST_QUOTE = 2000;

export class Runner {
  readonly args: readonly ScriptArgument[];
  readonly files: StagedFiles;
  readonly tracer: Tracer;
  readonly history: History;
  readonly script: ScriptRun;
  readonly variablesRead = new Set<string>();
  /** The compilers that have linked a static program for it. */
  readonly staticLinkers = new Set<string>();
  /** What the script has printed, and nobody has taken yet. */
  printed: Printed[] = [];
  /** The script is run on past an error, only to see what else is missing. It then starts no real program. */
  #pastError = false;
  readonly #setting: Setting;
  #onSetup: (call: ProgramCall) => void = () => {};
  #finishSetup: (result: Result) => void = () => {};
  #ending: Promise<Ending> | undefined;

  constructor(setting: Setting, args: readonly ScriptArgument[], causes: Causes) {
    const { context, source, sources, env } = setting;
    const { tree, session } = context;
    this.#setting = setting;
    this.args = args;
    this.files = new StagedFiles(new TreeDisk(tree.sourceDir, session));
    this.tracer = new Tracer(causes, isHandedOver);
    this.history = new History(causes.all, source, (file) => this.files.read(asOneWord(file)) ?? '');
    const parameters = args.map(({ word, typed }) => ({
      value: word,
      causes: [causes.add({ kind: 'flag', text: typed ?? unescapeCharacters(word), because: [] })],
    }));
    const causeOf = (name: string) =>
      name !== 'PATH' && PRESERVED_VARIABLES.includes(name)
        ? causes.add({ kind: 'environment', text: name, because: [] })
        : undefined;
    const start = {
      name: asOneWord(tree.script?.file ?? ''),
      parameters,
      cwd: asOneWord(session.buildDir),
      env,
      causeOf,
    };
    this.script = ScriptRun.of({ world: this.#world(), sources, tracer: this.tracer }, source, start);
  }

  start(): Promise<Stop> {
    this.#ending = this.script.run();
    return this.#untilStop(this.#ending);
  }

  /** Goes on after the top-level command that failed. */
  skipError(): Promise<Stop> {
    this.#pastError = true;
    this.#ending = this.script.resume();
    return this.#untilStop(this.#ending);
  }

  /** Tells the script that Meson has succeeded. */
  afterSetup(): Promise<Stop> {
    this.files.disk.forget();
    this.#finishSetup({ status: 0 });
    return this.#untilStop(this.#ending ?? this.script.run());
  }

  async #untilStop(ending: Promise<Ending>): Promise<Stop> {
    const { context, commands, probes } = this.#setting;
    const stopLookingAhead = startLookAhead(this.script, probes, context.session, (call, caller) =>
      commands.answer(call, caller),
    );
    try {
      return await new Promise<Stop>((resolve, reject) => {
        this.#onSetup = (call) => resolve({ kind: 'setup', call });
        ending.then((end) => resolve({ kind: 'end', ...end }), reject);
      });
    } finally {
      stopLookingAhead();
    }
  }

  #world(): World {
    const { commands } = this.#setting;
    return {
      files: this.files,
      variablesRead: this.variablesRead,
      locate: (name) => commands.locate(name),
      standIn: (call) => this.#standIn(call),
      start: (call) => this.#start(call),
      print: (stream, text) => {
        const { shell, position } = this.script;
        this.printed.push({ stream, text: unescapeCharacters(text), place: shell.place, position });
      },
      // This lets the next probes start, and a signal be heard.
      pause: () => new Promise((resume) => setImmediate(resume)),
    };
  }

  async #standIn(call: ProgramCall): Promise<Result | undefined> {
    const { context, commands, probes } = this.#setting;
    if (isMesonSetup(call)) {
      return new Promise((resolve) => {
        this.#finishSetup = resolve;
        this.#onSetup(call);
      });
    }
    const answer = await commands.answer(call, {
      session: context.session,
      probes,
      tracer: this.tracer,
      guessing: false,
    });
    const { words } = call;
    const linksStatically = words.some((word) => word === '-static' || word === '-static-pie') && !words.includes('-c');
    if (answer?.status === 0 && linksStatically && words.includes('-o')) this.staticLinkers.add(words[0] ?? '');
    return answer ?? (runsForReal(call, context) ? this.#start(call) : undefined);
  }

  async #start(call: ProgramCall & { readonly path: string }): Promise<Result> {
    if (this.#pastError) return { status: 0 };
    const { context, probes } = this.#setting;
    const { session } = context;
    await saveFiles(this.files, session, probes, true);
    const name = unescapeCharacters(call.words.join(' '));
    const result = await session.trace.during(`run ${name}`, () => probes.changingFiles(() => startRealProgram(call)));
    const { status, stderr, stdout } = result;
    const words = status === 0 ? '' : unescapeCharacters(stderr || stdout || '').slice(0, LONGEST_QUOTE);
    const lookup = { kind: 'command', name, found: status === 0, value: String(status) } as const;
    return { ...result, causes: recordLookup(call, this.tracer, `Command ${name}`, lookup, words) };
  }
}
