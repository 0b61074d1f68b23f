/** The Meson option that each of a script's flags sets, where its syntax tree shows that. For descriptions and completion. */
import type { Command, SyntaxNode } from 'unbash';
import type { Source } from '../../shell/source.ts';
import { flagsOfArm, nodesIn } from './flags.ts';

/** `-Dname=`, and the variable if its value is nothing else. */
const DEFINITION = /^-D([\w.:-]+)=(?:\$\{?(\w+)\}?$)?/;

const commandsAmong = (nodes: readonly SyntaxNode[]): Command[] => nodes.filter((node) => node.type === 'Command');

function definitionsIn({ suffix }: Command): { option: string; variable: string | undefined }[] {
  return suffix.flatMap((word) => {
    const [, option, variable] = (word.type === 'Word' && DEFINITION.exec(word.value)) || [];
    return option === undefined ? [] : { option, variable };
  });
}

/** A flag counts if its one command names an option, or sets a variable that is handed to Meson as it is. */
export function optionsOfFlags(sources: readonly Source[]): Map<string, string> {
  const nodes = sources.flatMap(({ syntax }) => nodesIn(syntax));
  const definitions = commandsAmong(nodes).flatMap(definitionsIn);
  const optionOf = (command: Command): string | undefined => {
    const assigned = command.prefix.find((part) => part.type === 'Assignment')?.name;
    if (assigned === undefined) return definitionsIn(command)[0]?.option;
    return definitions.find(({ variable }) => variable === assigned)?.option;
  };
  const options = new Map<string, string>();
  for (const arm of nodes.filter((node) => node.type === 'CaseItem')) {
    const [only, further] = commandsAmong(nodesIn(arm));
    const option = only && !further ? optionOf(only) : undefined;
    if (option !== undefined) for (const flag of flagsOfArm(arm)) options.set(flag, option);
  }
  return options;
}
