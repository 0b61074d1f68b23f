/** compile_commands.json, for editors and analysers. It leaves launchers out, since they only confuse those. */
import { normalPath } from '../graph/files.ts';
import { takingTurns } from '../host/signals.ts';
import { type CompileGroup, modeFlags } from './compiles.ts';
import { memo } from './memo.ts';
import type { Plan } from './writers/context.ts';

const inString = (text: string): string => JSON.stringify(text).slice(1, -1);
const asItIs = (text: string): string => text;
/** Needs no quotes in a command, and no escape in JSON. */
const PLAIN = /^[\w@+./-]+$/;

export async function writeCompileCommands({ layout, compiles, commands, outputs }: Plan): Promise<void> {
  const words = (list: readonly string[]): string => inString(commands.syntax.join(list));
  const quoted = (word: string): string => inString(commands.syntax.quote(word));
  const sharedText = memo(words);
  const directory = JSON.stringify(layout.graph.buildDir);
  const groups: CompileGroup[] = [];
  await takingTurns(layout.graph.targets, (target) => groups.push(...compiles.of(target).groups));
  await outputs.stream('compile_commands.json', async (emit) => {
    let separator = '';
    emit('[');
    await takingTurns(groups, (group) => {
      const start = `${words([...group.compiler.command, ...modeFlags(group), ...group.own])} ${sharedText(group.shared)}`;
      for (const unit of group.units) {
        // As Ninja hands them to the compiler.
        const file = normalPath(layout.file(unit.source));
        const object = normalPath(unit.object);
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
    });
    emit('\n]\n');
  });
}
