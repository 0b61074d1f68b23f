/** Turns what a step must do into one Ninja command. What needs more than starting a program goes through tsconfigure. */
import { createHash } from 'node:crypto';
import type { EnvironmentChange } from '../../graph/environment.ts';
import { SELF_COMMAND } from '../../host/installation.ts';
import type { Outputs } from '../../host/outputs.ts';
import { escapeValue } from './file.ts';
import { type CommandSyntax, hasLineBreak, responseFileText } from './quoting.ts';

export interface Invocation {
  readonly command: readonly string[];
  readonly environment?: readonly EnvironmentChange[] | undefined;
  /** The file that receives its standard output. */
  readonly capture?: string | undefined;
  /** The file that is its standard input. */
  readonly feed?: string | undefined;
  /** A shell would only say "not found", and tsconfigure says why. */
  readonly mayNotStart?: boolean | undefined;
  /** Runs if this one succeeds. It needs a shell. */
  readonly next?: Invocation | undefined;
}

export const internalCommand = (...words: string[]): string[] => [...SELF_COMMAND, 'internal', ...words];

const isAssignment = (change: EnvironmentChange): boolean =>
  change.action === 'set' && /^[A-Za-z_]\w*$/.test(change.name);

/** Everything that it returns is Ninja text. */
export class Commands {
  readonly syntax: CommandSyntax;
  readonly #outputs: Outputs;

  constructor(syntax: CommandSyntax, outputs: Outputs) {
    this.syntax = syntax;
    this.#outputs = outputs;
  }

  /** The name follows from the content, so Ninja sees a changed command when that changes. */
  #store(content: string, suffix: string): string {
    const path = `meson-private/command-${createHash('sha256').update(content).digest('hex').slice(0, 16)}.${suffix}`;
    this.#outputs.write(path, content);
    return path;
  }

  words(words: readonly string[]): string {
    return escapeValue(this.syntax.join(words));
  }

  /** Flags for a compiler, on its command line or in Ninja's response file. Neither can hold a line break. */
  flags(flags: readonly string[], inResponseFile = false): string {
    const text = inResponseFile ? escapeValue(responseFileText(flags)) : this.words(flags);
    return hasLineBreak(text) ? `@${this.#store(responseFileText(flags), 'rsp')}` : text;
  }

  line({ command, environment = [], capture, feed, mayNotStart, next }: Invocation): string {
    if (next) return `${this.line({ command, environment, capture, feed, mayNotStart })} && ${this.line(next)}`;
    const redirected = capture !== undefined || feed !== undefined;
    const assignable = !this.syntax.windows && environment.every(isAssignment);
    const options = [
      ...(environment.length > 0 ? ['--env', JSON.stringify(environment)] : []),
      ...(capture === undefined ? [] : ['--capture', capture]),
      ...(feed === undefined ? [] : ['--feed', feed]),
    ];
    const assignments = environment.flatMap((it) =>
      it.action === 'set' ? `${it.name}=${this.words([it.values.join(it.separator)])} ` : [],
    );
    const text =
      !redirected && !mayNotStart && (environment.length === 0 || assignable)
        ? assignments.join('') + this.words(command)
        : this.words(internalCommand('run', ...options, '--', ...command));
    if (text.length <= this.syntax.limit && !hasLineBreak(text)) return text;
    return this.words(
      internalCommand('run', '--from', this.#store(JSON.stringify([...options, '--', ...command]), 'json')),
    );
  }
}
