/** Reading the words of a question to pkg-config. */

const VERSION_OPTION = /^--(?:atleast|exact|max)-version=./;
const PACKAGE = String.raw`(\w[\w.+-]*)(?: +(?:[<>!]?=|[<>]) +[\w.+~-]+)?`;
const PACKAGE_LIST = new RegExp(`^ *(?:${PACKAGE}(?: +|$))+$`);

/** The packages that a query names. Undefined if its words are more than names with their versions. */
export function packagesOf(args: readonly string[]): string[] | undefined {
  const list = args.filter((arg) => !arg.startsWith('-')).join(' ');
  if (!PACKAGE_LIST.test(list)) return undefined;
  return Array.from(list.matchAll(new RegExp(PACKAGE, 'g')), ([, name = '']) => name);
}

const OPERATORS: Readonly<Record<string, string>> = { atleast: '>=', exact: '=', max: '<=' };

/** Each package of a query, with the version that is asked of it, such as `>= 2.56`. */
export function constraintsOf(args: readonly string[]): { name: string; needed: string | undefined }[] {
  const [, kind = '', version] = /^--(\w+)-version=(.*)/.exec(args.find((arg) => VERSION_OPTION.test(arg)) ?? '') ?? [];
  const list = args.filter((arg) => !arg.startsWith('-')).join(' ');
  if (!PACKAGE_LIST.test(list)) return [];
  return Array.from(list.matchAll(new RegExp(PACKAGE, 'g')), ([whole, name = '']) => ({
    name,
    needed: version ? `${OPERATORS[kind]} ${version}` : whole.slice(name.length).trim() || undefined,
  }));
}

/** A query that prints nothing, whatever its answer. Undefined for any other. */
export function readTest(args: readonly string[]): { packages: string[]; hasVersionOption: boolean } | undefined {
  const options = args.filter((arg) => arg.startsWith('-') && arg !== '--static');
  const packages = packagesOf(args);
  if (!packages || !options.every((option) => option === '--exists' || VERSION_OPTION.test(option))) return undefined;
  return { packages, hasVersionOption: options.some((option) => VERSION_OPTION.test(option)) };
}
