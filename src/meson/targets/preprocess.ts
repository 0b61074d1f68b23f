import { chooseLibrary } from '../../graph/linking.ts';
import { substituteNames } from '../../graph/placeholders.ts';
import { type CompiledTarget, type CustomTarget, outputNames } from '../../graph/targets.ts';
import { COMPILER } from '../compiler/compiler.ts';
import { dependencyType } from '../dependencies/dependency.ts';
import { type Builtin, defineMethod } from '../interpreter/declare.ts';
import { kw, t } from '../interpreter/types.ts';
import { Contents } from './contents.ts';
import { outputsOf } from './custom.ts';
import { toIncludeDirectories } from './includes.ts';
import { addTarget, identify } from './registry.ts';
import { buildSettings } from './settings.ts';
import { toSources } from './sources.ts';
import { INCLUDES, LINKABLE, SOURCE } from './types.ts';

/** How many calls each directory has made. */
const counts = () => new Map<string, number>();

export const preprocessBuiltins: readonly Builtin[] = [
  defineMethod(
    COMPILER,
    'preprocess',
    {
      summary: 'Runs the preprocessor on each source at build time, and returns the outputs.',
      effect: 'state',
      since: '0.64.0',
      rest: SOURCE,
      restAtLeast: 1,
      keywords: {
        output: kw(t.str, { default: '@PLAINNAME@.i' }),
        compile_args: t.list(t.str),
        include_directories: INCLUDES,
        dependencies: kw(t.list(dependencyType), { since: '1.1.0' }),
        depends: kw(t.list(LINKABLE), { since: '1.4.0' }),
      },
    },
    ({ compiler: { language }, machine }, args, context) => {
      const calls = context.run.state.get(counts);
      const number = calls.get(context.subdir) ?? 0;
      calls.set(context.subdir, number + 1);
      const name = `preprocessor_${number}`;
      const identity = { ...identify(context, name, '@compile'), buildByDefault: false };
      const inputs = toSources(context, args.rest);
      const contents = new Contents();
      contents.addSources(inputs);
      contents.includeDirectories.push(...toIncludeDirectories(context, args.include_directories));
      contents.addDependencies(args.dependencies);
      const preprocessor: CompiledTarget = {
        ...identity,
        outputs: [name],
        machine,
        settings: buildSettings(context, machine, [language], []),
        languages: [language],
        linkLanguage: language,
        runtimes: [],
        objectSuffix: 'o',
        sources: contents.sources,
        generated: [...contents.generated],
        objects: [],
        extraFiles: [],
        includeDirectories: contents.includeDirectories,
        implicitIncludeDirectories: true,
        dependencies: contents.dependencies,
        compileArgs: { [language]: args.compile_args },
        precompiledHeaders: {},
        symbolVisibility: '',
        positionIndependent: false,
        linkArgs: [],
        linkWith: [],
        linkWhole: [],
        linkDepends: [],
        buildRpath: '',
        installRpath: '',
      };
      const names = inputs.flatMap((input) => (input.type === 'file' ? input.path : outputNames(input)));
      const target: CustomTarget = {
        ...identity,
        type: 'custom_target',
        preprocessor,
        command: [],
        inputs,
        outputs: names.map((input) => `${name}.p/${substituteNames(args.output, input)}`),
        depends: args.depends.map((it) => chooseLibrary(it)),
        environment: [],
        capture: false,
        feed: false,
        console: false,
        alwaysStale: false,
      };
      return outputsOf(addTarget(context, target));
    },
  ),
];
