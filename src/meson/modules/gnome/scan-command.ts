/** The command line of `g-ir-scanner`, in the order in which Meson gives its words. */
import type { CommandWord } from '../../../graph/commands.ts';
import { type IncludeDirectories, joinPath } from '../../../graph/files.ts';
import { chooseLibrary } from '../../../graph/linking.ts';
import { type BuildTarget, isSharedLibrary, outputPath } from '../../../graph/targets.ts';
import { hostCompileArguments } from '../../functions/arguments.ts';
import type { Context } from '../../interpreter/context.ts';
import { optionsOf } from '../../options/of-run.ts';
import { rootsOf } from '../../state.ts';
import { includeFlags } from '../../targets/includes.ts';
import type { GirArguments } from './keywords.ts';
import { folderIn, libraryFlags, type Needs, outputDirectory, searchFlags } from './needs.ts';
import type { Tools } from './tools.ts';

export interface Scan {
  readonly context: Context;
  readonly args: GirArguments;
  readonly targets: readonly BuildTarget[];
  readonly tools: Tools;
  readonly needs: Needs;
  /** The absolute path of the list of sources. */
  readonly sourceList: string;
}

/** The scanner takes no `-fsanitize`, so its program links the runtimes by name. */
const SANITIZER_RUNTIMES = { address: '-lasan', thread: '-ltsan', undefined: '-lubsan' };

const each = (flag: string, values: Iterable<string>): string[] => [...values].map((value) => flag + value);

const languagesOf = ({ targets }: Scan) => targets.flatMap(({ languages }) => languages.slice(0, 1));

/** `_FORTIFY_SOURCE` wants `-O`, which the scanner does not pass on. */
function preprocessorFlags(scan: Scan): string[] {
  const { context, needs } = scan;
  const options = optionsOf(context.run);
  return [
    ...languagesOf(scan).flatMap((language) => hostCompileArguments(context, language)),
    ...needs.compileFlags,
    ...languagesOf(scan).flatMap((language) => options.list(`${language}_args`, { machine: 'host' })),
  ].filter((flag) => /^-[DUI]/.test(flag) && !flag.startsWith('-D_FORTIFY_SOURCE'));
}

/** With `-l`, the description would name the library as one of its own. */
function helperLibraries({ tools }: Scan, flags: Iterable<string>): string[] {
  const spelling = tools.scannerTakes('--extra-library') ? '--extra-library=' : '-l';
  return [...flags].filter((flag) => /^-[Ll]/.test(flag)).map((flag) => flag.replace(/^-l/, spelling));
}

function subjectWords(context: Context, target: BuildTarget): CommandWord[] {
  if (target.type === 'executable') return ['--program', target];
  const named = isSharedLibrary(target)
    ? [`-L${outputDirectory(context, target)}`, '--library', target.name]
    : ['--library', joinPath(context.run.session.buildDir, outputPath(target))];
  return [...named, ...searchFlags(context, target)];
}

function linkWords(scan: Scan): CommandWord[] {
  const { context, needs, targets } = scan;
  const options = optionsOf(context.run);
  const sanitizers = options.list('b_sanitize');
  const runtimes = Object.entries(SANITIZER_RUNTIMES).flatMap(([name, flag]) =>
    sanitizers.includes(name) ? flag : [],
  );
  const fromUser = languagesOf(scan).flatMap((language) => options.linkArguments(language, { machine: 'host' }));
  return [
    ...languagesOf(scan).flatMap(() => runtimes),
    ...helperLibraries(scan, needs.builtLibraryFlags),
    ...targets.flatMap((target) => subjectWords(context, target)),
    ...fromUser.filter((flag) => flag.startsWith('-L')),
    ...helperLibraries(scan, needs.systemLibraryFlags),
  ];
}

/** The directories of the descriptions that `includes` names by their targets. */
export const includedDirectories = (context: Context, { includes }: GirArguments): string[] =>
  includes.flatMap((it) => (typeof it === 'string' ? [] : outputDirectory(context, it)));

export function scanCommand(scan: Scan): CommandWord[] {
  const { context, args, targets, tools, needs } = scan;
  // Unlike a target's, a string here is not relative to this directory.
  const directories = (flag: string, given: Iterable<string | IncludeDirectories>): string[] =>
    [...given].flatMap((it) => (typeof it === 'string' ? flag + it : includeFlags(context, [it], flag)));
  const ifTaken = (flag: string, value: string | undefined): string[] =>
    value !== undefined && tools.scannerTakes(flag) ? [flag, value] : [];
  const { sourceDir, buildDir } = rootsOf(context.run);
  const girDirectories = [...needs.girDirectories, ...includedDirectories(context, args)];
  return [
    tools.scanner,
    ...['--quiet', '--no-libtool', `--namespace=${args.namespace}`, `--nsversion=${args.nsversion}`, '--warn-all'],
    ...['--output', '@OUTPUT@'],
    ...each('--c-include=', args.header),
    ...args.extra_args,
    ...[sourceDir, buildDir].map((root) => `-I${folderIn(root, context.subdir)}`),
    ...directories('-I', new Set(targets.flatMap((target) => target.includeDirectories))),
    `--filelist=${scan.sourceList}`,
    ...helperLibraries(
      scan,
      args.link_with.flatMap((library) => libraryFlags(context, chooseLibrary(library))),
    ),
    ...args.includes.map((it) =>
      typeof it === 'string' ? `--include=${it}` : `--include-uninstalled=${outputPath(it)}`,
    ),
    ...each('--symbol-prefix=', args.symbol_prefix),
    ...each('--identifier-prefix=', args.identifier_prefix),
    ...each('--pkg-export=', args.export_packages),
    ...['--cflags-begin', ...preprocessorFlags(scan), '--cflags-end'],
    ...directories('-I', args.include_directories),
    ...directories('--add-include-path=', [...girDirectories, ...args.include_directories]),
    ...linkWords(scan),
    ...[sourceDir, buildDir].flatMap((root) =>
      ifTaken('--sources-top-dirs', folderIn(root, context.project.directory)),
    ),
    ...ifTaken('--doc-format', args.doc_format),
    ...(args.fatal_warnings ? ['--warn-error'] : []),
  ];
}
