import { failUsage } from '../host/diagnostics.ts';
import { defineCommand } from './arguments.ts';
import { SCRIPTS } from './completion/scripts.ts';
import { print } from './terminal.ts';

export const main = defineCommand(
  {
    synopsis: 'completion SHELL',
    description: `Prints the completion script for a shell. To load it:

  bash  source <(tsconfigure completion bash)
  zsh   source <(tsconfigure completion zsh)
  fish  tsconfigure completion fish | source`,
    operands: 1,
    flags: {},
  },
  (_flags, [shell = '']) => {
    print(SCRIPTS.get(shell) ?? failUsage(`completion needs one of ${[...SCRIPTS.keys()].join(', ')}`));
    return 0;
  },
);
