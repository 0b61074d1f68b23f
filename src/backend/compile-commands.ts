/** compile_commands.json, for editors and analysers. It leaves launchers out, since they only confuse those. */
import { modeFlags } from './compiles.ts';
import { memo } from './memo.ts';
import type { Plan } from './writers/context.ts';

const inString = (text: string): string => JSON.stringify(text).slice(1, -1);
const asItIs = (text: string): string => text;
/** Needs no quotes in a command, and no escape in JSON. */
const PLAIN = /^[\w@+./-]+$/;

export function writeCompileCommands({ layout, compiles, commands, outputs }: Plan): void {
  const words = (list: readonly string[]): string => inString(commands.syntax.join(list));
  const quoted = (word: string): string => inString(commands.syntax.quote(word));
  const sharedText = memo(words);
  const directory = JSON.stringify(layout.graph.buildDir);
  outputs.stream('compile_commands.json', (emit) => {
    let separator = '';
    emit('[');
    for (const group of layout.graph.targets.flatMap((target) => compiles.of(target).groups)) {
      const start = `${words([...group.compiler.command, ...modeFlags(group), ...group.own])} ${sharedText(group.shared)}`;
      for (const { source, object } of group.units) {
        const file = layout.file(source);
        const plain = PLAIN.test(object) && PLAIN.test(file);
        const word = plain ? asItIs : quoted;
        const text = plain ? asItIs : inString;
        const output = word(object);
        const end = `-MD -MQ ${output} -MF ${word(`${object}.d`)} -o ${output} -c ${word(file)}`;
        emit(
          `${separator}\n  {\n    "directory": ${directory},\n    "command": "${start} ${end}",\n` +
            `    "file": "${text(file)}",\n    "output": "${text(object)}"\n  }`,
        );
        separator = ',';
      }
    }
    emit('\n]\n');
  });
}
