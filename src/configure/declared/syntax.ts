/** What a run cannot tell, since it lies in branches that may not have been taken. */
import type { Assignment, SyntaxNode } from 'unbash';
import { partsOf } from '../../shell/dash-syntax.ts';
import type { Source } from '../../shell/source.ts';
import { nodesIn } from '../script/flags.ts';

/** The variable that `--enable-NAME` and `--disable-NAME` set, and its value after each. */
export interface Switch {
  readonly variable: string;
  readonly on: string | undefined;
  readonly off: string | undefined;
}

/** An assignment that lengthens a list. Its words are as written. */
export interface Addition {
  readonly list: string;
  readonly words: string;
  readonly atEnd: boolean;
}

function assignmentsAmong(nodes: readonly SyntaxNode[]): Assignment[] {
  const commands = nodes.flatMap((node) => (node.type === 'Command' && !node.name ? [node] : []));
  return commands.flatMap(({ prefix }) => prefix.filter((part) => part.type === 'Assignment'));
}

const textOf = ({ value }: Assignment): string => (value.type === 'Word' ? value.value : '');

export class ScriptSyntax {
  readonly #nodes: readonly SyntaxNode[];

  constructor({ syntax }: Source) {
    this.#nodes = nodesIn(syntax);
  }

  switchOf(name: string): Switch | undefined {
    const assignedBy = (flag: string): Assignment[] => {
      const arm = this.#nodes.find(
        (node) => node.type === 'CaseItem' && node.pattern.some(({ value }) => value === flag),
      );
      return assignmentsAmong(nodesIn(arm));
    };
    const [on, off] = [assignedBy(`--enable-${name}`), assignedBy(`--disable-${name}`)];
    const variable = (on.find((one) => off.some((other) => other.name === one.name)) ?? on[0] ?? off[0])?.name;
    const valueIn = (assignments: readonly Assignment[]): string | undefined =>
      assignments.filter((assignment) => assignment.name === variable).map(textOf)[0];
    return variable === undefined ? undefined : { variable, on: valueIn(on), off: valueIn(off) };
  }

  /** Whether any command would write this variable to config-host.mak. */
  canWrite(variable: string): boolean {
    return this.#nodes.some((node) => {
      if (node.type !== 'Command') return false;
      const { written, redirects } = partsOf(node);
      if (!redirects.some((to) => to.type === 'Redirect' && /config.host.mak/.test(to.target?.text ?? '')))
        return false;
      const printed = written.slice(1).map((word) => (word.type === 'Word' ? word.value : word.text));
      const documents = redirects.flatMap((from) => (from.type === 'HereDoc' ? from.body.text.split('\n') : []));
      return [...printed, ...documents].some((line) => /^\s*((?:export )?\w+)\s*[+:?]?=/.exec(line)?.[1] === variable);
    });
  }

  /** For each list, the first assignment that adds the marker, which is `WORDS` or `LIST: WORDS`. */
  additionsOf(marker: string): Addition[] {
    const [, only, wanted = marker] = /^(\w+): (.*)/.exec(marker) ?? [];
    const additions = new Map<string, Addition>();
    for (const assignment of assignmentsAmong(this.#nodes)) {
      const list = assignment.name;
      const all = textOf(assignment).trim().split(/\s+/);
      const own = all.findIndex((word) => word === `$${list}` || word === `\${${list}}`);
      if (own < 0 || additions.has(list) || (only ?? list) !== list) continue;
      const words = all.toSpliced(own, 1).join(' ');
      const spaced = ` ${words.replace(/[()]/g, ' ')} `;
      if (spaced.includes(` ${wanted} `)) additions.set(list, { list, words, atEnd: own === 0 });
    }
    return [...additions.values()];
  }
}
