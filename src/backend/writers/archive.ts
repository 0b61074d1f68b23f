import { outputPath, privateDir, type StaticLibrary } from '../../graph/targets.ts';
import { fail } from '../../host/diagnostics.ts';
import type { Archiver } from '../../probe/types.ts';
import type { Layout } from '../layout.ts';
import { internalCommand } from '../ninja/commands.ts';
import { ruleName, totalLength, type Writer } from './context.ts';
import { writeStep } from './steps.ts';

export function archiverOf(layout: Layout, target: StaticLibrary): Archiver {
  const { archiver, binaries } = layout.graph.toolchains[target.machine];
  if (archiver) return archiver;
  const subject = `the static library "${target.name}" needs an archiver`;
  if (binaries.ar) {
    fail(`${subject}, and "${binaries.ar.join(' ')}" is missing or does not work`, {
      remedy: 'Name another with AR, or in the machine file.',
    });
  }
  return fail(`${subject}, and none was found`, {
    remedy: 'Install binutils, or name one with AR.',
    requirement: { kind: 'program', name: 'ar' },
  });
}

/** An archive that stays in the build directory is thin: it only names its objects. */
export const archiveFlags = (archiver: Archiver, target: StaticLibrary): string =>
  target.install ? archiver.flags : archiver.thinFlags;

function archiveRule(writer: Writer, target: StaticLibrary, archiver: Archiver, responseFile: boolean): string {
  const { ninja, commands, layout, pools } = writer;
  return ninja.rule(ruleName('STATIC_LINKER', target, responseFile), () => {
    // An archiver adds to an old archive, where the objects of deleted sources would stay.
    const remove = commands.syntax.windows
      ? `${commands.words(internalCommand('run', '--remove'))} $out --`
      : 'rm -f $out &&';
    // Apple's archiver leaves common symbols out of its index.
    const ranlib = layout.graph.toolchains[target.machine].binaries.ranlib ?? ['ranlib'];
    const index = archiver.id === 'applear' ? ` && ${commands.words(ranlib)} -c $out` : '';
    return {
      command: `${remove} ${commands.words(archiver.command)} $LINK_ARGS $out ${responseFile ? '@$out.rsp' : '$in'}${index}`,
      ...(responseFile && { rspfile: '$out.rsp', rspfile_content: '$in' }),
      description: 'Linking static target $out',
      pool: pools.link,
    };
  });
}

function writePrelink(writer: Writer, target: StaticLibrary, objects: readonly string[]): string {
  const output = `${privateDir(target)}/${target.name}-prelink.o`;
  const { command } = writer.layout.compiler(target, target.linkLanguage);
  writeStep(writer, {
    outputs: [output],
    inputs: objects,
    command: [...command, '-r', '-o', output, ...objects],
    description: `Prelinking ${output}`,
  });
  return output;
}

export function writeArchive(writer: Writer, target: StaticLibrary): void {
  const { ninja, commands, layout, compiles } = writer;
  const archiver = archiverOf(layout, target);
  const { objects } = compiles.of(target);
  const inputs = target.prelink ? [writePrelink(writer, target, objects)] : objects;
  const responseFile = archiver.responseFiles && totalLength(inputs) > commands.syntax.limit;
  ninja.build({
    outputs: [outputPath(target)],
    rule: archiveRule(writer, target, archiver, responseFile),
    inputs,
    implicit: layout.files(target.linkDepends),
    variables: { LINK_ARGS: archiveFlags(archiver, target) },
  });
}
