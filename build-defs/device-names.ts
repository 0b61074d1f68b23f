/** How QEMU's C code names what `-device` and `-machine` take. `@` stands for a quoted name, or a macro for one. */

/** Where types are registered. */
export const DEVICE_FOLDERS: readonly string[] = ['hw'];

/** Where their names may also be defined. */
export const HEADER_FOLDERS: readonly string[] = ['include'];

/** The tables that give a device a second name, in rows such as `{ "name", "alias"`. */
export const ALIAS_FILES: readonly string[] = ['system/qdev-monitor.c', 'softmmu/qdev-monitor.c', 'qdev-monitor.c'];

export interface Registration {
  readonly pattern: string;
  readonly kind: 'device' | 'machine';
  /** It counts only inside the initializer of a structure that describes a type. */
  readonly isField?: true;
  /** It counts only in a file that has this too. */
  readonly beside?: RegExp;
}

/** A loop that registers a type for each row of a table. */
const TABLE_OF_TYPES = /\.name\s*=\s*\w+\[\w+\]\./;

export const REGISTRATIONS: readonly Registration[] = [
  { kind: 'machine', pattern: String.raw`^\s*DEFINE_\w*MACHINE\w*\([^;{]*?@` },
  { kind: 'machine', pattern: String.raw`\.name\s*=\s*\w*MACHINE_\w*NAME\(\s*@` },
  { kind: 'machine', pattern: String.raw`->alias\s*=\s*@` },
  { kind: 'device', pattern: String.raw`\.(generic_|(non_)?transitional_|bus_)?name\s*=\s*@\s*[,}]`, isField: true },
  { kind: 'device', pattern: String.raw`^\s*\w*DEFINE_\w*TYPE\w*\([^;{]*?@` },
  { kind: 'device', pattern: String.raw`^\s*\{\s*(\w+\()?@`, beside: TABLE_OF_TYPES },
];

/** The structures that describe a type, and those that only look so. */
export const TYPE_STRUCTURES: RegExp = /Info\b/;
export const OTHER_STRUCTURES: RegExp = /VMState|Property|Register/;

/** A machine's type has this after its name, which the macro adds. */
export const MACHINE_SUFFIX = '-machine';
export const MACHINE_NAME_MACRO = 'MACHINE_TYPE_NAME';

/** The end of the name of one version of a machine, as in `virt-9.2`. */
export const MACHINE_VERSION: RegExp = /-\d+\.\d+(\.\d+)?$/;
