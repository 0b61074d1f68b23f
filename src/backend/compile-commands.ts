/** compile_commands.json, for editors and analysers. It leaves launchers out, since they only confuse those. */
import { modeFlags } from './compiles.ts';
import { memo } from './memo.ts';
import type { Plan } from './writers/context.ts';

const inString = (text: string): string => JSON.stringify(text).slice(1, -1);

export function writeCompileCommands({ layout, compiles, commands, outputs }: Plan): void {
  const words = (list: readonly string[]): string => inString(commands.syntax.join(list));
  const sharedText = memo(words);
  const directory = JSON.stringify(layout.graph.buildDir);
  outputs.stream('compile_commands.json', (emit) => {
    let separator = '';
    emit('[');
    for (const group of layout.graph.targets.flatMap((target) => compiles.of(target).groups)) {
      const start = `${words([...group.compiler.command, ...modeFlags(group), ...group.own])} ${sharedText(group.shared)}`;
      for (const { source, object } of group.units) {
        const file = layout.file(source);
        const [output, depfile, input] = [object, `${object}.d`, file].map(commands.syntax.quote);
        const end = inString(`-MD -MQ ${output} -MF ${depfile} -o ${output} -c ${input}`);
        emit(
          `${separator}\n  {\n    "directory": ${directory},\n    "command": "${start} ${end}",\n` +
            `    "file": "${inString(file)}",\n    "output": "${inString(object)}"\n  }`,
        );
        separator = ',';
      }
    }
    emit('\n]\n');
  });
}
