/** User names and passwords, in a URL and in ~/.netrc. */
import { homedir } from 'node:os';
import { unescape as percentDecoded } from 'node:querystring';
import { type Diagnostic, diagnosticOf } from '../diagnostics.ts';
import type { Environment } from '../environment.ts';
import { isFile, readText } from '../files.ts';
import { join, onWindows } from '../paths.ts';

export interface Credentials {
  readonly user: string;
  readonly password: string;
}

export const basicAuthorization = ({ user, password }: Credentials): string =>
  `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`;

export function credentialsIn({ username, password }: Pick<URL, 'username' | 'password'>): Credentials | undefined {
  return username || password ? { user: percentDecoded(username), password: percentDecoded(password) } : undefined;
}

const NETRC_WORD = /"((?:\\.|[^"\\])*)"|((?:\\.|\S)+)/g;

/** The words of a netrc file, without its comments and macros. */
function netrcWords(text: string): string[] {
  const words: string[] = [];
  let inMacro = false;
  let isValue = false;
  for (const line of text.split('\n')) {
    if (inMacro) {
      inMacro = line.trim() !== '';
      continue;
    }
    for (const [, quoted, bare = ''] of line.matchAll(NETRC_WORD)) {
      inMacro = !isValue && bare === 'macdef';
      if (inMacro || (!isValue && bare.startsWith('#'))) break;
      words.push((quoted ?? bare).replace(/\\(.)/g, '$1'));
      isValue = !isValue && bare !== 'default';
    }
  }
  return words;
}

/** By host. The `default` entry is left out: its password would go to any server that a wrap names. */
function parseNetrc(text: string): Map<string, Credentials> | undefined {
  const machines = new Map<string, Map<string, string>>();
  let fields = new Map<string, string>();
  const words = netrcWords(text);
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    if (word === 'machine' || word === 'default') fields = new Map();
    if (word === 'machine') machines.set((words.shift() ?? '').toLowerCase(), fields);
    else if (['login', 'user', 'account', 'password'].includes(word)) fields.set(word, words.shift() ?? '');
    else if (word !== 'default') return undefined;
  }
  const credentialsOf = (entry: ReadonlyMap<string, string>): Credentials => ({
    user: entry.get('account') || entry.get('login') || entry.get('user') || '',
    password: entry.get('password') ?? '',
  });
  return new Map([...machines].map(([host, entry]) => [host, credentialsOf(entry)]));
}

function netrcFile(env: Environment): string | undefined {
  if (env.NETRC) return env.NETRC;
  const home = env.HOME || homedir();
  return ['.netrc', ...(onWindows ? ['_netrc'] : [])].map((name) => join(home, name)).find(isFile);
}

/** A file that cannot be used is no reason to stop: most servers want no password. */
export function readNetrc(env: Environment, warn: (warning: Diagnostic) => void): ReadonlyMap<string, Credentials> {
  let problem: string;
  try {
    const file = netrcFile(env);
    const machines = parseNetrc((file && readText(file)) ?? '');
    if (machines) return machines;
    // The stray word may be a part of a password, so neither it nor its line is shown.
    problem = `${file} has a word that is not machine, login, password, account, default or macdef`;
  } catch (error) {
    const diagnostic = diagnosticOf(error);
    if (!diagnostic) throw error;
    problem = diagnostic.message;
  }
  warn({ message: `the netrc file is not used: ${problem}` });
  return new Map();
}
