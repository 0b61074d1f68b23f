import type { CommandWord } from '../../graph/commands.ts';
import { chooseLibrary } from '../../graph/linking.ts';
import { fail } from '../../host/diagnostics.ts';
import { SELF_COMMAND } from '../../host/installation.ts';
import { pathOf } from '../functions/files.ts';
import { findProgram } from '../functions/find-program.ts';
import { projectInfo } from '../functions/project-info.ts';
import { type Builtin, defineFunction } from '../interpreter/declare.ts';
import { kw, t } from '../interpreter/types.ts';
import { addCustomTarget, CUSTOM_INPUTS, CUSTOM_INSTALL_KEYWORDS, customInputs, customInstall } from './custom.ts';
import { COMMAND_WORD } from './types.ts';

const since = '1.7.0';

export const vcsTagBuiltins: readonly Builtin[] = [
  defineFunction(
    'vcs_tag',
    {
      summary: 'Copies a file at each build, with the revision of the source tree filled in.',
      effect: 'state',
      keywords: {
        input: kw(CUSTOM_INPUTS, { required: true }),
        output: kw(t.list(t.str), { required: true }),
        command: t.list(COMMAND_WORD),
        fallback: t.str,
        replace_string: kw(t.str, { default: '@VCS_TAG@' }),
        install: kw(t.bool, { default: false, since }),
        install_dir: kw(CUSTOM_INSTALL_KEYWORDS.install_dir, { since }),
        install_mode: kw(CUSTOM_INSTALL_KEYWORDS.install_mode, { since }),
        install_tag: kw(CUSTOM_INSTALL_KEYWORDS.install_tag, { since }),
      },
    },
    async (args, context) => {
      if (args.input.length === 0) fail('vcs_tag() needs an input file');
      // The command runs in the source directory, so its files are named absolutely.
      const command: CommandWord[] = args.command.map((word) =>
        typeof word !== 'string' && word.type === 'file' ? pathOf(context.run, word) : chooseLibrary(word),
      );
      if (typeof command[0] === 'string') {
        const program = await findProgram(context, [command[0]], { required: false });
        if (program.type !== 'program' || program.found) command[0] = program;
      }
      const fallback = args.fallback || projectInfo(context.project).version;
      const helper = [...SELF_COMMAND, 'internal', 'vcs-tag', '@INPUT0@', '@OUTPUT0@'];
      return addCustomTarget(context, {
        command: [...helper, context.sourceDir, args.replace_string, fallback, ...command],
        inputs: customInputs(context, args.input),
        outputs: args.output,
        buildByDefault: true,
        alwaysStale: true,
        install: customInstall(context, args, args.output),
      });
    },
  ),
];
