/** The edges that link programs, shared libraries and modules. */

import { fileName, isAbsolutePath, joinPath } from '../../graph/files.ts';
import { linkLine } from '../../graph/linking.ts';
import { physicalPath } from '../../graph/physical-path.ts';
import { fileKind } from '../../graph/suffixes.ts';
import { isSharedLibrary, type Linkable, outputPath, privateDir, type SharedLibrary } from '../../graph/targets.ts';
import { isApple, isWindowsLike } from '../../graph/toolchains.ts';
import { isFile } from '../../host/files.ts';
import { generatedLibraries, importLibraryPath, type Linked } from '../flags/link.ts';
import { memo } from '../memo.ts';
import { internalCommand } from '../ninja/commands.ts';
import { commandVariables, ruleName, totalLength, type Writer } from './context.ts';
import { writeStep } from './steps.ts';

/** Lists what a shared library exports. Its users are linked again only when that changes. */
const symbolsPath = (library: SharedLibrary): string =>
  `${privateDir(library)}/${fileName(library.outputs[0])}.symbols`;

const triggerOf = (library: Linkable): string =>
  isSharedLibrary(library) ? symbolsPath(library) : outputPath(library);

export class LinkWriter {
  readonly #writer: Writer;
  readonly #prebuilt = new Set<string>();
  readonly #isLibraryFile = memo((path: string) => fileKind(path) === 'library' && isFile(path));

  constructor(writer: Writer) {
    this.#writer = writer;
  }

  /** The prebuilt libraries that these flags name, as far as they can be found. */
  #externalLibraries(target: Linked, flags: readonly string[]): string[] {
    const { layout } = this.#writer;
    const directories = [
      ...flags.filter((flag) => /^-L./.test(flag)).map((flag) => layout.absolute(flag.slice(2))),
      ...layout.compiler(target, target.linkLanguage).libraryDirs,
    ];
    return flags.flatMap((flag) => {
      if (isAbsolutePath(flag)) return this.#isLibraryFile(flag) ? [flag] : [];
      return flag.startsWith('-l') ? this.#search(`${flag.slice(2)}\0${directories.join('\0')}`) : [];
    });
  }

  readonly #search = memo((key: string): string[] => {
    const [name, ...directories] = key.split('\0');
    const first = (suffix: string) =>
      directories.map((it) => `${it}/lib${name}.${suffix}`).find(this.#isLibraryFile) ?? [];
    return ['a', 'so', 'dylib', 'dll.a'].flatMap(first);
  });

  #writeSymbols(library: SharedLibrary): void {
    const { layout, outputs } = this.#writer;
    const machine = layout.machine(library);
    const nm = layout.graph.toolchains[library.machine].binaries.nm ?? ['nm'];
    const listed = (isWindowsLike(machine) && importLibraryPath(library)) || outputPath(library);
    const flags = isApple(machine)
      ? ['-gUP']
      : isWindowsLike(machine)
        ? ['-gP', '--defined-only']
        : ['-DgP', '--defined-only'];
    writeStep(this.#writer, {
      outputs: [symbolsPath(library)],
      inputs: [outputPath(library)],
      command: internalCommand('symbols', symbolsPath(library), outputPath(library), ...nm, ...flags, listed),
      description: `Listing the symbols of ${outputPath(library)}`,
    });
    for (const alias of library.aliases) outputs.link(joinPath(library.outputDir, alias.name), alias.target);
  }

  /** The libraries from outside the build that the links so far depend on. */
  prebuiltLibraries(): string[] {
    return [...this.#prebuilt];
  }

  write(target: Linked): void {
    const { ninja, commands, layout, compiles, linkFlags, pools } = this.#writer;
    const inputs = compiles.of(target).objects;
    const flags = linkFlags.of(target);
    const responseFile = totalLength(inputs) + totalLength(flags) > commands.syntax.limit;
    const rule = ninja.rule(ruleName(`${target.linkLanguage}_LINKER`, target, responseFile), () => ({
      ...commandVariables(
        commands.words(layout.compiler(target, target.linkLanguage).command),
        '-o $out $in $LINK_ARGS',
        responseFile,
      ),
      description: 'Linking target $out',
      pool: pools.link,
    }));
    const prebuilt = this.#externalLibraries(target, flags).map((path) => layout.local(physicalPath(path)));
    for (const path of prebuilt) this.#prebuilt.add(path);
    const implicit = [
      ...prebuilt,
      ...linkLine(target).map(triggerOf),
      ...layout.files([...target.linkDepends, ...(target.moduleDefinitions ? [target.moduleDefinitions] : [])]),
      ...generatedLibraries(target),
    ];
    const variables = { LINK_ARGS: ninja.share(commands.flags(flags, responseFile)) };
    ninja.build({ outputs: [outputPath(target)], rule, inputs, implicit: [...new Set(implicit)], variables });
    if (target.type !== 'executable') this.#writeSymbols(target);
  }
}
