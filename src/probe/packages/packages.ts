/** Finding packages, with the pkg-config of each machine. */

import type { Caller } from '../prober.ts';
import type {
  Declined,
  LibraryAnswer,
  LibraryRequest,
  PackageAnswer,
  PackageRequest,
  PkgConfigTool,
} from '../types.ts';
import type { Workshop } from '../workshop.ts';
import { resolvePackage } from './link-line.ts';
import { PkgConfig } from './pkg-config.ts';
import { withoutPathAdvice } from './pkg-config-output.ts';

export class Packages {
  readonly #workshop: Workshop;
  readonly #tools = new Map<string, PkgConfig>();

  constructor(workshop: Workshop) {
    this.#workshop = workshop;
  }

  toolFor(tool: PkgConfigTool, early: boolean): PkgConfig {
    const own = JSON.stringify([tool.command, tool.path, tool.libdir, tool.sysroot]);
    const key = this.#workshop.buildDirRequests.keyFor(own, early);
    const known = this.#tools.get(key) ?? new PkgConfig(this.#workshop, tool);
    this.#tools.set(key, known);
    return known;
  }

  async find(
    request: PackageRequest,
    { ticket, early }: Caller,
    findLibrary: (request: LibraryRequest) => Promise<LibraryAnswer>,
  ): Promise<PackageAnswer> {
    const { tool, name, static: isStatic = false } = request;
    const command = [...tool.command, ...(isStatic ? ['--static'] : []), '--cflags', '--libs', name];
    const pkgConfig = this.toolFor(tool, early);
    const description = await pkgConfig.describe(name, isStatic, ticket, request.doubtful);
    let declined: readonly Declined[] | undefined = await pkgConfig.declined();
    if ('error' in description) {
      const { error } = description;
      return { command, output: withoutPathAdvice(error), fault: await pkgConfig.faultOf(name, error), declined };
    }
    const found = await resolvePackage(request, description, this.#workshop.session.buildDir, async (library) => {
      const answer = await findLibrary(library);
      declined ??= answer.declined;
      return answer;
    });
    return { command, output: [...found.compileArgs, ...found.rawLinkArgs].join(' '), package: found, declined };
  }
}
