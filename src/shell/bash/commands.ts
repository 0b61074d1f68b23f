/** The built-in commands that bash runs otherwise than dash. */
import type { Invocation } from '../builtins/index.ts';
import type { Argument } from '../shell.ts';
import { refuseInBash } from './differences.ts';

/** Those that dash lacks, and `getopts`, which counts otherwise. */
const OWN_COMMANDS: ReadonlySet<string> = new Set(
  `bind builtin caller chdir compgen complete compopt declare dirs disown enable fc getopts help history let logout mapfile
  popd pushd readarray shopt suspend typeset`.split(/\s+/),
);
const LISTING_COMMANDS: ReadonlySet<string> = new Set(['export', 'readonly', 'set', 'trap', 'local']);

/** bash's `echo` leaves backslashes alone unless it is given `-e`. */
function echoArguments({ shell, args }: Invocation): Argument[] {
  const firstText = args.findIndex(({ value }) => !/^-[neE]+$/.test(value));
  const options = firstText < 0 ? args : args.slice(0, firstText);
  const letters = options.map(({ value }) => value).join('');
  const decodes = letters.lastIndexOf('e') > letters.lastIndexOf('E');
  const texts = args.slice(options.length).map(({ value, causes }) => {
    if (decodes && /\\[1-9eEuUx]/.test(value)) refuseInBash(shell, `echo -e ${value}`);
    return { value: decodes ? value : value.replaceAll('\\', '\\\\'), causes };
  });
  return letters.includes('n') ? [{ value: '-n', causes: [] }, ...texts] : texts;
}

function testArguments({ shell, name, args }: Invocation): Argument[] {
  const count = args.length - (name === '[' ? 1 : 0);
  return args.map((argument, index) => {
    const { value, causes } = argument;
    if (value === '==' && index > 0 && index < count - 1) {
      const isOperator = !/^(?:-[a-zA-Z]+|!?=+|[(!<>])$/.test(args[index - 1]?.value ?? '');
      return isOperator ? { value: '=', causes } : refuseInBash(shell, `${name} with ==`);
    }
    const isOwnOperator = count > 1 && index === 0 && /^-[aovNR]$/.test(value) && count !== 3;
    return isOwnOperator ? refuseInBash(shell, `${name} ${value}`) : argument;
  });
}

function differs({ shell, name, args }: Invocation): boolean {
  const words = args.map(({ value }) => value);
  const [first = ''] = words;
  const lists = words.length === 0 || (words.length === 1 && /^(?:-p|[-+]o)$/.test(first));
  if (lists && LISTING_COMMANDS.has(name)) return true;
  switch (name) {
    case 'printf':
      return first === '-v' || /\\[EuUx"'?]/.test(first) || (first.includes('%b') && /\\[EuUx]/.test(words.join(' ')));
    case '.':
    case 'exit':
    case 'shift':
      return words.length > 1;
    case 'return':
      return shell.state.functions === 0 || Number(first) > 255;
    case 'unset':
      return !first.startsWith('-') && words.some((word) => shell.functions.get(word));
    case 'set':
      return /^-\w*x/.test(first) || words.includes('xtrace');
    case 'exec':
      return first.startsWith('-');
    case 'type':
      return first.startsWith('-') || shell.state.descriptors[1]?.kind !== 'null';
    case 'command':
      return first === '-V' || (first === '-v' && words.length > 2);
    default:
      return OWN_COMMANDS.has(name);
  }
}

/** The command for dash that does what this one does in bash. */
export function asBashMeansIt(given: Invocation): Invocation {
  const invocation = given.name === 'source' ? { ...given, name: '.' } : given;
  const { shell, name, args } = invocation;
  if (differs(invocation)) refuseInBash(shell, [given.name, ...args.slice(0, 1).map(({ value }) => value)].join(' '));
  if (name === 'echo') return { ...invocation, args: echoArguments(invocation) };
  return name === 'test' || name === '[' ? { ...invocation, args: testArguments(invocation) } : invocation;
}
