/** `declare_dependency()`. */

import { makeDependency } from '../../graph/dependencies.ts';
import { isSharedLibrary } from '../../graph/targets.ts';
import { fail } from '../../host/diagnostics.ts';
import { NAMED_FILE, toFile } from '../functions/files.ts';
import { projectInfo } from '../functions/project-info.ts';
import { type Builtin, defineFunction } from '../interpreter/declare.ts';
import { kw, t } from '../interpreter/types.ts';
import { toIncludeDirectories } from '../targets/includes.ts';
import { toSources } from '../targets/sources.ts';
import { BOTH_LIBRARIES, EXTRACTED_OBJECTS, INCLUDES, LINKABLE, SOURCE } from '../targets/types.ts';
import { dependencyType } from './dependency.ts';
import { toVariables, variablesType } from './variables.ts';

const libraries = t.list(t.or(LINKABLE, BOTH_LIBRARIES));

export const declareBuiltins: readonly Builtin[] = [
  defineFunction(
    'declare_dependency',
    {
      summary:
        'Bundles flags, libraries and sources for the targets that use them. The `d_` keywords concern only D sources.',
      effect: 'none',
      keywords: {
        compile_args: t.list(t.str),
        link_args: t.list(t.str),
        dependencies: t.list(dependencyType),
        include_directories: INCLUDES,
        link_with: libraries,
        link_whole: kw(libraries, { since: '0.46.0' }),
        sources: t.list(SOURCE),
        objects: kw(t.list(EXTRACTED_OBJECTS), { since: '1.1.0' }),
        extra_files: kw(t.list(NAMED_FILE), { since: '1.2.0' }),
        variables: kw(variablesType, { since: '0.54.0' }),
        version: t.str,
        d_import_dirs: kw(INCLUDES, { since: '0.62.0' }),
        d_module_versions: kw(t.list(t.or(t.str, t.int)), { since: '0.62.0' }),
      },
    },
    (args, context) => {
      const shared = args.link_whole.find(isSharedLibrary);
      if (shared) fail(`link_whole takes static libraries, and "${shared.name}" is a shared one`);
      return makeDependency({
        kind: 'internal',
        name: 'internal',
        version: args.version ?? projectInfo(context.project).version,
        compileArgs: args.compile_args,
        linkArgs: args.link_args,
        dependencies: args.dependencies,
        includeDirectories: toIncludeDirectories(context, args.include_directories),
        linkWith: args.link_with,
        linkWhole: args.link_whole,
        sources: toSources(context, args.sources),
        objects: args.objects,
        extraFiles: args.extra_files.map((file) => toFile(context, file)),
        variables: toVariables(args.variables),
        cause: context.cause(),
      });
    },
  ),
];
