/** Reads the variables and macros that a configure run has written. */
import { listDirectory, readText } from '../../host/files.ts';
import { join } from '../../host/paths.ts';

/** Plain assignments, with references to earlier ones expanded as make would. */
export function readMakeVariables(path: string): Map<string, string> {
  const variables = new Map<string, string>();
  const assignments = (readText(path) ?? '').matchAll(/^(?:export +|\$\(strip )?([\w-]+)\)? *([:+]?)= *(.*)$/gm);
  for (const [, name = '', operator, text = ''] of assignments) {
    const value = text.replace(/\$\$|\\+#|\$\(([\w-]*)\)/g, (match, reference?: string) => {
      // An escape is twice as long as what it stands for.
      if (reference === undefined) return match.slice(match.length >> 1);
      return reference && (variables.get(reference) ?? match);
    });
    const earlier = operator === '+' ? variables.get(name) : undefined;
    variables.set(name, earlier ? `${earlier} ${value}` : value);
  }
  return variables;
}

/** A macro without a body has the value 1, as with `-DNAME`. One that is explicitly undefined has `null`. */
function readMacros(path: string): [string, string | null][] {
  const lines = (readText(path) ?? '').matchAll(/^(?:\/\* *)?# *(define|undef)[ \t]+(\w+)\b[ \t]*(.*)$/gm);
  return [...lines].map(([, directive, name = '', body = '']) => [
    name,
    directive === 'undef' ? null : body.trim() || '1',
  ]);
}

/** The emulator targets, such as `aarch64-softmmu`. None for a project that is not laid out as QEMU is. */
export function configuredTargets(buildDir: string): string[] {
  return readMakeVariables(join(buildDir, 'config-host.mak')).get('TARGET_DIRS')?.match(/\S+/g) ?? [];
}

/** From config-host.mak, then from the configuration headers that all targets share. The first to have a name wins. */
export function hostVariables(buildDir: string): Map<string, string | null> {
  const headers = listDirectory(buildDir)
    .map(({ name }) => name)
    .filter((name) => /config.*\.h$/.test(name) && !/-config-(target|devices)\.h$|^config-poison\.h$/.test(name));
  return new Map([
    ...headers.flatMap((name) => readMacros(join(buildDir, name))),
    ...readMakeVariables(join(buildDir, 'config-host.mak')),
  ]);
}

/** One target's own macros and devices. */
export function targetVariables(buildDir: string, target: string): Map<string, string | null> {
  return new Map([
    ...readMakeVariables(join(buildDir, `${target}-config-devices.mak`)),
    ...readMacros(join(buildDir, `${target}-config-target.h`)),
  ]);
}
