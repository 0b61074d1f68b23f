/** Finds the C file that registers what `-device` or `-machine` calls by a name. */
import {
  ALIAS_FILES,
  DEVICE_FOLDERS,
  HEADER_FOLDERS,
  MACHINE_NAME_MACRO,
  MACHINE_SUFFIX,
  MACHINE_VERSION,
  OTHER_STRUCTURES,
  REGISTRATIONS,
  type Registration,
  TYPE_STRUCTURES,
} from '../../build-defs/device-names.ts';
import type { Place } from '../host/diagnostics.ts';
import { listDirectory, readBytes } from '../host/files.ts';
import { join } from '../host/paths.ts';

export interface DeviceType {
  readonly kind: Registration['kind'];
  /** Differs from what was asked for where that is an alias, or one version of a machine. */
  readonly name: string;
  readonly place: Place;
}

const escaped = (text: string): string => text.replace(/[^\w-]/g, '\\$&');

function filesUnder(folder: string): string[] {
  return listDirectory(folder).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return filesUnder(path);
    return /\.[chm]$/.test(path) ? [path] : [];
  });
}

/** Whether the declaration that an offset lies in is of a structure that can describe a type. */
function isInTypeDescription(text: string, offset: number): boolean {
  const declarations = [...text.slice(0, offset).matchAll(/^[ \t]*\w[\w ]* \w+(?:\[\w*\])? *=\s*\{/gm)];
  const declaration = declarations.at(-1)?.[0] ?? '';
  return TYPE_STRUCTURES.test(declaration) && !OTHER_STRUCTURES.test(declaration);
}

export class DeviceTypes {
  readonly #sourceDir: string;
  readonly #contents: ReadonlyMap<string, Buffer>;

  constructor(sourceDir: string) {
    this.#sourceDir = sourceDir;
    const files = [...DEVICE_FOLDERS, ...HEADER_FOLDERS].flatMap((folder) => filesUnder(join(sourceDir, folder)));
    this.#contents = new Map(files.map((path) => [path, readBytes(path) ?? Buffer.alloc(0)]));
  }

  /** Several architectures may each have one of that name. */
  named(name: string): DeviceType[] {
    const own = this.#registering(name);
    if (own.length > 0) return own;
    const aliased = this.#aliasedBy(name).flatMap((other) => this.#registering(other));
    if (aliased.length > 0) return aliased;
    if (!MACHINE_VERSION.test(name)) {
      return this.#registering(name + MACHINE_SUFFIX).map(({ place }) => ({ kind: 'machine', name, place }));
    }
    return this.#registering(name.replace(MACHINE_VERSION, '')).filter(({ kind }) => kind === 'machine');
  }

  #holding(needle: string): [path: string, text: string][] {
    const found = [...this.#contents].filter(([, bytes]) => bytes.includes(needle));
    return found.map(([path, bytes]) => [path, bytes.toString('latin1')]);
  }

  #aliasedBy(alias: string): string[] {
    const row = new RegExp(`\\{ *"([^"]+)", *"${escaped(alias)}"`, 'g');
    const tables = ALIAS_FILES.map((file) => readBytes(join(this.#sourceDir, file))?.toString() ?? '');
    return tables.flatMap((table) => [...table.matchAll(row)].map(([, name = '']) => name));
  }

  #registering(name: string): DeviceType[] {
    const literal = `"${name}"`;
    const mentioning = this.#holding(literal);
    const definition = new RegExp(
      `^# *define (\\w+)[\\s\\\\]+(${MACHINE_NAME_MACRO}\\()?${escaped(literal)}\\)?\\s*$`,
      'gm',
    );
    const byMacro = (file: [string, string]): DeviceType[] =>
      [...file[1].matchAll(definition)].flatMap(([, macro = '', ofMachine]) => {
        // What a C file defines, only that file sees.
        const users = file[0].endsWith('.h') ? this.#holding(macro) : [file];
        const types = users.flatMap((user) => registrationsIn(user, name, `\\b${macro}\\b`));
        return ofMachine ? types.map((type): DeviceType => ({ ...type, kind: 'machine' })) : types;
      });
    const found = mentioning.flatMap((file) => [...registrationsIn(file, name, escaped(literal)), ...byMacro(file)]);
    return [...new Map(found.map((type) => [type.place.file, type])).values()];
  }
}

/** The first in a file that is compiled by itself. `spelling` is a pattern for the name. */
function registrationsIn([file, text]: readonly [string, string], name: string, spelling: string): DeviceType[] {
  if (file.endsWith('.h')) return [];
  for (const { kind, pattern, isField, beside } of REGISTRATIONS) {
    if (beside && !beside.test(text)) continue;
    const matches = [
      ...text.matchAll(
        new RegExp(
          pattern.replace('@', () => spelling),
          'gm',
        ),
      ),
    ];
    const match = matches.find(({ index }) => !isField || isInTypeDescription(text, index));
    if (!match) continue;
    const line = text.slice(0, match.index + match[0].length).split('\n').length;
    return [{ kind, name, place: { file, line } }];
  }
  return [];
}
