/** Does what a QEMU tree expects of its own `configure` script. */
import { joinWords } from '../host/shell-words.ts';
import type { OptionSetting } from '../meson/options/types.ts';
import type { Probes } from '../probe/types.ts';
import {
  freshenHostMakefile,
  warnOfPathsForMake,
  writeForwardingMakefile,
  writeLinks,
  writeMesonLauncher,
} from './build-directory/make-support.ts';
import { alterationsOf, changedDefaults, exportedVariables } from './checks/alterations.ts';
import { makesOwnChecks, unknownVariables } from './checks/detect.ts';
import type { CheckResults } from './checks/seam.ts';
import { type StageContext, startEarly } from './context.ts';
import { decideFeatures, type Features, requireStaticLinking } from './features.ts';
import { decided, settingOf } from './flags/settings.ts';
import { findDebugger } from './guests/debugger.ts';
import { NO_GUESTS, startGuests, warnOfMissingTools } from './guests/index.ts';
import { type Frame, writeHostMakefile, writeSmallerMakefiles } from './host-makefiles.ts';
import type { EmulatorPreparation, Groundwork } from './native/emulator.ts';
import { prepareSubmodules } from './script/commands/submodules.ts';
import type { Script } from './script.ts';
import { requireWorkingCompiler } from './toolchain/host.ts';
import { hostPkgConfig } from './toolchain/host-packages.ts';
import { PLAIN_STYLE, writeMachineFiles } from './toolchain/machine-files.ts';
import type { Python } from './tools/python.ts';
import { usesVirtualEnvironment, writeVirtualEnvironment } from './tools/pyvenv.ts';

async function runChecks(context: StageContext, ground: Groundwork, probes: Probes): Promise<CheckResults | undefined> {
  const { host, targets, args, vocabulary } = ground;
  const { tools, compiler } = host;
  const bigEndian = compiler.target.endian === 'big';
  return vocabulary.checks?.run(
    {
      sourceDir: context.tree.sourceDir,
      buildDir: context.session.buildDir,
      args,
      host: { os: host.system.name, cpu: host.cpu.name, cpuFlags: host.cpuFlags, bigEndian },
      compiler,
      pkgConfig: hostPkgConfig(context, host),
      cxx: tools.cxx,
      targets: targets.names,
    },
    probes,
  );
}

/** These trees split such a variable at every space, escaped or not. */
function warnOfSpacesInFlags({ session }: StageContext, { variables }: CheckResults): void {
  const names = [...variables].filter(([, value]) => value.includes('\\ ')).map(([name]) => name);
  if (names.length === 0) return;
  session.reporter.warning({
    message: `a flag in ${names.join(', ')} holds a space, at which this tree's meson.build may cut it in two`,
    remedy: 'If the build fails on it, reach that library through a link whose path has no space.',
  });
}

function checkedOptions(
  { settings }: StageContext,
  { vocabulary }: Groundwork,
  results: CheckResults,
): OptionSetting[] {
  const own = results.mesonOptions.map(({ name, value, flag }) =>
    flag ? { key: name, value, origin: settings.originOf(flag) } : decided(name, value, "the script's default"),
  );
  const forwarded = results.forwardedFlags.flatMap(
    (word) => settingOf(word, vocabulary.options, { kind: 'configure', text: word }) ?? [],
  );
  return [...own, ...forwarded];
}

export async function prepareScriptedTree(
  context: StageContext,
  script: Script,
  ground: Groundwork & { python(): Promise<Python> },
  probes: Probes,
): Promise<EmulatorPreparation> {
  const { settings, session } = context;
  const { host, targets } = ground;
  const older = makesOwnChecks(script.text);
  const isStatic = settings.flags.has('--static');
  const decide = async (view: Probes): Promise<Features | undefined> => {
    if (!older) return decideFeatures(context, script, host, targets, view);
    await (isStatic ? requireStaticLinking : requireWorkingCompiler)(host, view);
    return undefined;
  };
  const decision = startEarly(probes, decide);
  const debuggerFound = startEarly(probes, (view) => findDebugger(context, view));
  warnOfPathsForMake(context);
  const unknown = [
    ...(ground.vocabulary.checks ? [] : [...unknownVariables(script.text, script.file), ...alterationsOf(script)]),
    ...exportedVariables(script.text, script.file, session.env),
    ...(older ? [] : changedDefaults(script.text, script.file, ground.args)),
  ];
  for (const warning of unknown) session.reporter.warning(warning);
  const submodules = script.mentions('GIT_SUBMODULES=') ? await prepareSubmodules(context, script, ground.args) : {};

  const python = await ground.python();
  const virtualPython = usesVirtualEnvironment(context) ? await writeVirtualEnvironment(context, python) : undefined;
  const interpreter = virtualPython ? [virtualPython] : python.command;
  const meson = writeMesonLauncher(context, script);
  writeLinks(context, script, host, targets.names);

  const decidedFeatures = await decision();
  const results = await runChecks(context, ground, probes);
  if (results) warnOfSpacesInFlags(context, results);
  const features = decidedFeatures ?? {
    options: [],
    plugins: results?.variables.has('CONFIG_PLUGIN') ?? false,
    tcg: settings.flags.toggle('tcg') ?? targets.names.length > 0,
  };
  const docs = await ground.documentation(virtualPython);
  const gdb = await debuggerFound();
  warnOfMissingTools(context, gdb);
  const frame: Frame = {
    context,
    script,
    host,
    targets,
    python: joinWords([...interpreter, '-B']),
    meson,
    ninja: await ground.ninja(),
    sphinx: docs.program,
    gdb: gdb?.path,
    submodules,
  };
  const guests = startGuests({ ...context, script, host, python: frame.python }, targets.names, gdb, probes);
  const checked = {
    BUILD_DOCS: script.writes('BUILD_DOCS') && docs.program ? 'yes' : undefined,
    ...Object.fromEntries(results?.variables ?? []),
  };
  writeHostMakefile(frame, features, NO_GUESTS, checked);
  writeSmallerMakefiles(frame, features);
  for (const [path, text] of results?.files ?? []) session.outputs.write(path, text);

  const found = [
    ...(gdb && script.mentions('-Dgdb=') ? [decided('gdb', gdb.path, 'the debugger that was found')] : []),
    ...(docs.program && !virtualPython && !script.writes('SPHINX_BUILD')
      ? [decided('sphinx_build', docs.program, 'the Sphinx that was found')]
      : []),
  ];
  const files = writeMachineFiles(
    context,
    host,
    { ...((older && results) || PLAIN_STYLE), ...(results && { machineWords: results.machineWords }) },
    { python: interpreter },
  );
  return {
    // The oldest trees have no such option.
    docs: script.writes('BUILD_DOCS') ? { ...docs, options: [] } : docs,
    ...files,
    options: [
      ...files.options,
      ...features.options,
      ...(results ? checkedOptions(context, ground, results) : []),
      ...found,
      ...settings.options,
    ],
    reasons: () => results?.reasons ?? [],
    faults: async () => [...(results?.faults ?? [])],
    async complete() {
      writeHostMakefile(frame, features, await guests(), checked);
      freshenHostMakefile(context);
    },
    finish() {
      results?.finish();
      writeForwardingMakefile(context);
    },
  };
}
