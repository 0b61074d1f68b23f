/** The makefile fragments of tests/tcg, which builds programs for each guest. */
import { GUEST_FEATURES, GUESTS } from '../../../build-defs/guests.ts';
import { join } from '../../host/paths.ts';
import { joinWords } from '../../host/shell-words.ts';
import type { Probes } from '../../probe/types.ts';
import { only, renderMakefile, type Variables, yes } from '../build-directory/makefiles.ts';
import { archOf, emulatorOf, isSystemTarget } from '../native/targets.ts';
import { type Debugger, debuggerVariables } from './debugger.ts';
import {
  findGuestToolchain,
  type GuestContext,
  type GuestToolchain,
  guestLinks,
  toolchainVariables,
} from './toolchains.ts';

/** What the tests of one target need. Paths are relative to the build directory. */
interface GuestTests {
  readonly target: string;
  /** What runs its compiler, if that is in a container. */
  readonly engine: string | undefined;
  readonly files: ReadonlyMap<string, string>;
  readonly links: ReadonlyMap<string, string>;
  /** Lines of Makefile.prereqs. */
  readonly rules: readonly string[];
}

async function compilerFeatures(
  context: GuestContext,
  target: string,
  toolchain: GuestToolchain | undefined,
  probes: Probes,
): Promise<Variables> {
  const variables: Record<string, string | undefined> = {};
  for (const { variable, targets, flags } of GUEST_FEATURES) {
    if (!toolchain?.compiler || !targets.test(target) || !context.guestScript.writes(variable)) continue;
    variables[variable] = yes(await guestLinks(toolchain.compiler, [...toolchain.flags, ...flags], [], probes));
  }
  return variables;
}

/** Trees with tests/tcg/configure.sh have a file for every target, whether or not there is a compiler. */
function olderVariables(
  { guestScript }: GuestContext,
  target: string,
  toolchain: GuestToolchain | undefined,
): Variables {
  const { tools, image } = toolchain ?? {};
  const place = image ? 'DOCKER_' : '';
  const assemblerOnly = GUESTS[archOf(target)]?.assemblerSuffices;
  const variables = {
    target,
    CONFIG_USER_ONLY: yes(!isSystemTarget(target)),
    CONFIG_LINUX_USER: yes(target.endsWith('-linux-user')),
    CONFIG_BSD_USER: yes(target.endsWith('-bsd-user')),
    CONFIG_SOFTMMU: yes(isSystemTarget(target)),
    CROSS_CC_GUEST_CFLAGS: joinWords(toolchain?.flags ?? []),
    CROSS_CC_GUEST_STATIC: yes(toolchain?.compiler),
    DOCKER_IMAGE: image,
    [`${place}CROSS_CC_GUEST`]: tools?.CC ?? tools?.AS,
    [`${place}CROSS_AS_GUEST`]: assemblerOnly && tools?.AS,
    [`${place}CROSS_LD_GUEST`]: assemblerOnly && tools?.LD,
  };
  return only(variables, (name) => guestScript.writes(name));
}

export async function planGuestTests(
  context: GuestContext,
  target: string,
  gdb: Debugger | undefined,
  probes: Probes,
): Promise<GuestTests | undefined> {
  const { tree, script, guestScript, session } = context;
  const arch = archOf(target);
  const older = guestScript !== script;
  const hasTests = isSystemTarget(target)
    ? tree.has(`tests/tcg/${arch}/Makefile.softmmu-target`)
    : !GUESTS[arch]?.systemOnly;
  if (!hasTests && !older) return undefined;
  const toolchain = await findGuestToolchain(context, target, probes);
  const common = {
    TARGET_NAME: arch,
    QEMU: join(session.buildDir, emulatorOf(target)),
    ...(await compilerFeatures(context, target, toolchain, probes)),
  };
  const shared = `tests/tcg/config-${target}.mak`;
  if (older) {
    const text = renderMakefile({ ...common, ...olderVariables(context, target, toolchain) });
    return { target, engine: toolchain?.engine, files: new Map([[shared, text]]), links: new Map(), rules: [] };
  }
  if (!toolchain) return undefined;
  const text = renderMakefile({
    ...common,
    TARGET: target,
    ...toolchainVariables(context, toolchain),
    BUILD_STATIC: yes(toolchain.linksStatically) ?? '',
    ...(await debuggerVariables(gdb, arch, script, probes)),
  });
  const path = script.mentions('tests/tcg/$target/config-target.mak')
    ? `tests/tcg/${target}/config-target.mak`
    : shared;
  return {
    target,
    engine: toolchain.engine,
    files: new Map([[path, text]]),
    links: new Map([[`tests/tcg/${target}/Makefile`, join(tree.sourceDir, 'tests/tcg/Makefile.target')]]),
    rules: [
      ...(toolchain.image ? [`build-tcg-tests-${target}: docker-image-${toolchain.image}`] : []),
      `run-tcg-tests-${target}: ${emulatorOf(target)}$(EXESUF)`,
    ],
  };
}
