/** Runs lists, pipelines and compound commands. */
import type {
  AndOr,
  Case,
  CaseItem,
  CompoundList,
  Function as FunctionDefinition,
  If,
  ParsedScript,
  Pipeline,
  PipelineNode,
  Statement,
} from 'unbash';
import type { CauseId } from '../graph/causes.ts';
import { checkBashPattern } from './bash/words.ts';
import { BUILTINS } from './builtins/index.ts';
import { isName } from './expansion/parameters.ts';
import { matches } from './expansion/patterns.ts';
import { simpleValue } from './expansion/simple-words.ts';
import { Expander } from './expansion/words.ts';
import { runFor, runWhile } from './loops.ts';
import { withRedirections } from './redirections.ts';
import type { Jump, Shell, State } from './shell.ts';
import { runSimpleCommand } from './simple-command.ts';
import { type Range, refuse, ShellError, Source } from './source.ts';
import { inputOf, NULL_STREAM, newPipe, type Stream, withStream } from './streams.ts';

const COMMANDS_BETWEEN_PAUSES = 256;
const DEEPEST_SOURCES = 1000;
const PLAIN_PATTERN = /^[^\\~"'$`(]*$/;
const BASH_COMMANDS: Readonly<Record<string, string>> = {
  TestCommand: '[[ ... ]]',
  ArithmeticCommand: '(( ... ))',
  ArithmeticFor: 'for (( ... ))',
  Select: 'select',
  Coproc: 'coproc',
};

/** A subshell keeps only the traps that ignore a signal. */
function ignoredIn(traps: State['traps']): State['traps'] {
  const ignored: Record<string, string> = {};
  for (const signal in traps) if (traps[signal] === '') ignored[signal] = '';
  return ignored;
}

export class Interpreter {
  readonly shell: Shell;
  readonly expander: Expander;

  constructor(shell: Shell) {
    this.shell = shell;
    this.expander = new Expander(shell, (script, source) => this.#substitute(script, source));
  }

  /** Runs the text of a file or of `eval`. `beforeEach` is told of each top-level command. */
  async runSource(given: Source, first = 0, beforeEach?: (index: number) => void): Promise<void> {
    const { shell } = this;
    const { source: outer, node, state } = shell;
    if (state.sources >= DEEPEST_SOURCES) {
      refuse(`this line runs scripts or eval more than ${DEEPEST_SOURCES} deep within each other`, shell.place);
    }
    const source = state.isBash ? given.asBash() : given;
    const { commands, fault } = source.runnable();
    shell.source = source;
    if (commands.length === 0) shell.status = 0;
    for (let index = first; index < commands.length && !shell.jump; index++) {
      beforeEach?.(index);
      state.sources++;
      await this.#statement(commands[index] as Statement);
      state.sources--;
    }
    if (fault && !shell.jump) {
      if (fault.isRefused) refuse(`this line needs more of the parser (${fault.message})`, fault.place);
      shell.source = new Source('', fault.place);
      throw new ShellError(`Syntax error: ${fault.message}`);
    }
    shell.source = outer;
    shell.node = node;
  }

  /** Runs all that a shell or subshell does, and then its trap for EXIT. */
  async toTheEnd(action: () => Promise<void>): Promise<void> {
    const { shell } = this;
    const { tested } = shell;
    await this.#endingOnError(action);
    // A process has one byte for its status.
    shell.status &= 255;
    if (!shell.state.traps['EXIT']) return;
    const { EXIT: trap = '', ...others } = shell.state.traps;
    const { status, jump } = shell;
    Object.assign(shell.state, { traps: others, endingWith: status });
    shell.jump = undefined;
    shell.tested = tested;
    await this.#endingOnError(() => this.runSource(new Source(trap, shell.place)));
    if ((shell.jump as Jump | undefined)?.kind === 'exit') return;
    shell.status = status;
    shell.jump = jump;
  }

  async #endingOnError(action: () => Promise<void>): Promise<void> {
    try {
      await action();
    } catch (thrown) {
      if (!(thrown instanceof ShellError)) throw thrown;
      this.shell.report(thrown);
      this.shell.exit(2, thrown.message);
    }
  }

  async #subshell(action: () => Promise<void>, stdin?: Stream, stdout?: Stream): Promise<void> {
    const { shell } = this;
    const { state, variables, functions, source, node, frame, tested, tracer, world } = shell;
    const marks = { variables: variables.mark(), functions: functions.mark() };
    const { umask } = world.files;
    const { under } = tracer;
    let { descriptors } = state;
    if (stdin) descriptors = withStream(descriptors, 0, stdin);
    if (stdout) descriptors = withStream(descriptors, 1, stdout);
    shell.state = { ...state, descriptors, traps: ignoredIn(state.traps), endingWith: undefined };
    await this.toTheEnd(action);
    variables.rollBack(marks.variables);
    functions.rollBack(marks.functions);
    world.files.umask = umask;
    tracer.under = under;
    shell.state = state;
    shell.source = source;
    shell.node = node;
    shell.frame = frame;
    shell.tested = tested;
    shell.jump = undefined;
  }

  async #substitute(script: ParsedScript, source: Source): Promise<string> {
    const { shell } = this;
    const { status, tracer } = shell;
    const pipe = newPipe();
    const run = (): Promise<void> => {
      shell.tested = 0;
      shell.source = source;
      if (shell.state.isBash) shell.state.options = shell.state.options.replace('e', '');
      return this.list(script);
    };
    await this.#subshell(run, undefined, pipe);
    shell.substitutionStatus = shell.status;
    shell.status = status;
    tracer.readAll(pipe.causes.filter((cause) => cause !== tracer.under));
    tracer.readAll(tracer.status);
    return pipe.text;
  }

  async list({ commands }: CompoundList | ParsedScript): Promise<void> {
    if (commands.length === 0) this.shell.status = 0;
    for (let index = 0; index < commands.length && !this.shell.jump; index++) {
      await this.#statement(commands[index] as Statement);
    }
  }

  #statement({ command, background }: Statement): Promise<void> {
    return background ? this.#inBackground(command) : this.run(command);
  }

  /** It runs to its end at once, which is one of the orders that a real shell allows. */
  async #inBackground(command: PipelineNode | AndOr): Promise<void> {
    const { shell } = this;
    await this.#subshell(() => this.run(command), NULL_STREAM);
    shell.state.jobs = [...shell.state.jobs, shell.status];
    shell.status = 0;
  }

  run(node: PipelineNode | AndOr): Promise<void> {
    const { shell } = this;
    shell.node = node;
    if (++shell.commandsRun % COMMANDS_BETWEEN_PAUSES === 0) return this.#afterPause(node);
    switch (node.type) {
      case 'Command':
        return runSimpleCommand(this, node);
      case 'Pipeline':
        return this.#pipeline(node);
      case 'Subshell':
        return this.#subshell(() => this.list(node.body)).then(() => shell.exitOnFailure());
      case 'AndOr':
        return this.#andOr(node);
      case 'If':
        return this.#if(node);
      case 'Case':
        return this.#case(node);
      case 'For':
        return runFor(this, node);
      case 'While':
        return runWhile(this, node);
      case 'BraceGroup':
        return this.list(node.body);
      case 'Redirected':
        return withRedirections(shell, this.expander, node.redirects, () => this.run(node.command));
      case 'Function':
        return this.#define(node);
      default:
        return refuse(`${BASH_COMMANDS[node.type]} is bash's`, shell.place);
    }
  }

  /** Waiting also unwinds JavaScript's own stack, which a deep recursion would fill. */
  async #afterPause(node: PipelineNode | AndOr): Promise<void> {
    await this.shell.world.pause();
    await this.run(node);
  }

  async #define({ name: { value: name }, body }: FunctionDefinition): Promise<void> {
    const { shell } = this;
    if (!isName(name) || BUILTINS.get(name)?.special || body.type === 'CompoundList') {
      refuse(`this line names a function ${name}`, shell.place);
    }
    shell.functions.set(name, { body, source: shell.source });
    shell.status = 0;
  }

  async #pipeline({ prefixes, commands, operators }: Pipeline): Promise<void> {
    const { shell } = this;
    const negated = prefixes.length > 0;
    if (operators.includes('|&') || prefixes.length > 1 || prefixes[0]?.type === 'Time' || commands.length === 0) {
      refuse("this kind of pipeline is bash's", shell.place);
    }
    if (negated) shell.tested++;
    let stdin: Stream | undefined;
    const { status } = shell;
    for (const command of commands) {
      shell.status = status;
      const pipe = command === commands.at(-1) ? undefined : newPipe();
      await (commands.length > 1 ? this.#subshell(() => this.run(command), stdin, pipe) : this.run(command));
      stdin = pipe && inputOf(pipe.text, pipe.causes);
    }
    if (!negated) return shell.exitOnFailure();
    shell.tested--;
    if (!shell.jump) shell.status = shell.status === 0 ? 1 : 0;
  }

  /** Runs a command whose status is tested, and makes its outcome the condition of what follows. */
  async test(node: CompoundList | PipelineNode): Promise<boolean> {
    const { shell } = this;
    const firstFact = shell.tracer.facts.length;
    shell.tested++;
    await (node.type === 'CompoundList' ? this.list(node) : this.run(node));
    shell.tested--;
    return this.#decide(shell.status === 0, node, firstFact);
  }

  #decide(holds: boolean, node: Range, firstFact: number): boolean {
    const { tracer, source } = this.shell;
    tracer.under = tracer.condition(holds, source, node, firstFact);
    return holds;
  }

  /** After a branching command, whose conditions are then part of why its status is what it is. */
  leaveConditions(outer: CauseId | undefined): void {
    const { tracer } = this.shell;
    tracer.status = tracer.withCondition(tracer.status, outer);
    tracer.under = outer;
  }

  async #andOr({ commands, operators }: AndOr): Promise<void> {
    const { shell } = this;
    const outer = shell.tracer.under;
    for (let index = 0; index < commands.length && !shell.jump; index++) {
      const command = commands[index] as PipelineNode;
      const runs = index === 0 || (operators[index - 1] === '&&') === (shell.status === 0);
      if (!runs) continue;
      if (index < operators.length) await this.test(command);
      else await this.run(command);
    }
    this.leaveConditions(outer);
  }

  async #if(node: If): Promise<void> {
    const { shell } = this;
    const { tracer } = shell;
    const outer = tracer.under;
    let taken: CompoundList | undefined;
    for (const { clause, then } of [node, ...node.elif]) {
      if (!taken && (await this.test(clause))) taken = then;
      if (shell.jump) return this.leaveConditions(outer);
    }
    taken ??= node.else;
    if (taken) await this.list(taken);
    else shell.status = 0;
    this.leaveConditions(outer);
  }

  async #matchingArm(items: readonly CaseItem[], subject: string): Promise<[CaseItem, string] | undefined> {
    for (const item of items) {
      for (const word of item.pattern) {
        const pattern = PLAIN_PATTERN.test(word.text) ? word.text : await this.expander.pattern(word);
        if (this.shell.state.isBash) checkBashPattern(this.shell, pattern);
        if (matches(pattern, subject)) return [item, pattern];
      }
    }
    return undefined;
  }

  async #case(node: Case): Promise<void> {
    const { shell } = this;
    const { tracer, source, frame } = shell;
    const outer = tracer.under;
    const mark = tracer.mark();
    const subject = simpleValue(shell, node.word) ?? (await this.expander.text(node.word));
    const [item, pattern = ''] = (await this.#matchingArm(node.items, subject)) ?? [];
    tracer.status = tracer.take(mark);
    const head = { pos: item?.pos ?? node.pos, end: item?.pattern.at(-1)?.end ?? node.word.end };
    this.#decide(item !== undefined, head, tracer.facts.length);
    if (item?.terminator && item.terminator !== ';;') refuse(`${item.terminator} is bash's`, source.placeOf(item));
    shell.frame = { kind: 'arm', subject, pattern, source, node: head, outer: frame };
    if (item) await this.list(item.body);
    else shell.status = 0;
    shell.frame = frame;
    this.leaveConditions(outer);
  }
}
