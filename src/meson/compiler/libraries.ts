/** `compiler.find_library()`. */

import { makeDependency } from '../../graph/dependencies.ts';
import { type Lookup, lookupText } from '../../graph/lookups.ts';
import { fail } from '../../host/diagnostics.ts';
import type { LibraryRequest } from '../../probe/types.ts';
import { noteRequired } from '../dependencies/static-links.ts';
import { searchDirectory } from '../functions/files.ts';
import type { Context } from '../interpreter/context.ts';
import { type Builtin, defineMethod } from '../interpreter/declare.ts';
import { kw, t } from '../interpreter/types.ts';
import { DISABLER } from '../interpreter/values.ts';
import { REQUIRED, requirednessOf } from '../objects/feature.ts';
import { optionsOf } from '../options/of-run.ts';
import { decideAll, evidenceNotes, ownWords, refuse, requiredSince } from './asking.ts';
import { COMPILER } from './compiler.ts';
import { headerQuestion, PREFIXED_KEYWORDS } from './declarations.ts';
import { optionFlags } from './flags.ts';

function libraryType(context: Context, wantsStatic: boolean | undefined): LibraryRequest['type'] {
  if (wantsStatic !== undefined) return wantsStatic ? 'static' : 'shared';
  return optionsOf(context.run).boolean('prefer_static') ? 'prefer-static' : 'prefer-shared';
}

export const libraryChecks: readonly Builtin[] = [
  defineMethod(
    COMPILER,
    'find_library',
    {
      summary: 'Looks for a library by name. The `header_` keywords apply to the checks of `has_headers`.',
      effect: 'probe',
      positional: { name: t.str },
      keywords: {
        required: REQUIRED,
        dirs: t.list(t.str),
        static: kw(t.bool, { since: '0.51.0' }),
        disabler: kw(t.bool, { default: false, since: '0.49.0' }),
        has_headers: kw(t.list(t.str), { since: '0.50.0' }),
        header_args: PREFIXED_KEYWORDS.args,
        header_dependencies: PREFIXED_KEYWORDS.dependencies,
        header_include_directories: PREFIXED_KEYWORDS.include_directories,
        header_no_builtin_args: PREFIXED_KEYWORDS.no_builtin_args,
        header_prefix: PREFIXED_KEYWORDS.prefix,
        header_required: requiredSince('0.50.0'),
      },
    },
    async (self, args, context) => {
      const { name } = args;
      const { compiler } = self;
      const library = { kind: 'library', name, language: compiler.language } as const;
      const missing = () =>
        args.disabler ? DISABLER : makeDependency({ ...library, found: false, cause: context.cause() });
      const { required, disabled } = requirednessOf(args.required, context);
      if (disabled) return missing();

      const headers = args.has_headers.map((header) =>
        headerQuestion(context, self, header, {
          args: args.header_args,
          dependencies: args.header_dependencies,
          include_directories: args.header_include_directories,
          no_builtin_args: args.header_no_builtin_args,
          prefix: args.header_prefix,
        }),
      );
      const answers = await decideAll(context, headers);
      for (const [index, question] of headers.entries()) {
        const answer = answers[index];
        if (!answer || answer.ok) continue;
        if (required) refuse(question, answer);
        if (requirednessOf(args.header_required, context).required) {
          context.warn(`${question.refusal}, and header_required has no effect in Meson`, { remedy: 'Use required.' });
        }
        return missing();
      }

      const type = libraryType(context, args.static);
      const dirs = args.dirs.map((directory) => searchDirectory(context.run, directory));
      const answer = await context.probes.findLibrary({
        compiler,
        name,
        dirs,
        type,
        flags: optionFlags(context, self),
      });
      const { linkArgs } = answer;
      const title = `Library "${name}"`;
      const lookup: Lookup = { kind: 'library', name, found: linkArgs !== undefined };
      context.status(lookupText(title, lookup));
      const cause = context.lookedUp(title, lookup, linkArgs ? linkArgs.join(' ') : ownWords(answer));
      if (!linkArgs) {
        if (!required) return missing();
        fail(`the ${type === 'static' || type === 'shared' ? `${type} ` : ''}library "${name}" was not found`, {
          notes: evidenceNotes(answer),
          requirement: { kind: type === 'static' ? 'static-library' : 'library', name },
        });
      }
      const found = makeDependency({ ...library, linkArgs, cause });
      if (required) noteRequired(context, found);
      return found;
    },
  ),
];
