/** Which proxy the environment names for a URL. */
import { BlockList, isIP } from 'node:net';
import type { Environment } from '../environment.ts';
import { type Credentials, credentialsIn } from './credentials.ts';

export interface ProxyServer {
  /** Without the credentials. */
  readonly url: URL;
  readonly credentials: Credentials | undefined;
}

/** The name in lower case wins, even when it is empty. */
function variableFor(kind: string, env: Environment): string | undefined {
  const name = `${kind}_proxy`;
  if (env[name] !== undefined) return env[name] ? name : undefined;
  // Under CGI, a client sets HTTP_PROXY with a header.
  if (kind === 'http' && env.REQUEST_METHOD !== undefined) return undefined;
  return Object.keys(env).find((other) => other.toLowerCase() === name && env[other]);
}

/** Without the brackets of an IPv6 address. */
export const hostOf = ({ hostname }: URL): string => hostname.replace(/^\[|\]$/g, '');

export const portOf = ({ port, protocol }: URL): number => Number(port) || (protocol === 'https:' ? 443 : 80);

function isInSubnet(host: string, subnet: string): boolean {
  const [, address = '', bits = ''] = /^(.+)\/(\d+)$/.exec(subnet) ?? [];
  const version = isIP(address);
  if (version === 0 || version !== isIP(host) || Number(bits) > (version === 4 ? 32 : 128)) return false;
  const family = version === 4 ? 'ipv4' : 'ipv6';
  const list = new BlockList();
  list.addSubnet(address, Number(bits), family);
  return list.check(host, family);
}

function isExempt(url: URL, env: Environment): boolean {
  const entries = (env[variableFor('no', env) ?? ''] ?? '').toLowerCase().split(/[\s,]+/);
  const names = [hostOf(url), url.hostname, `${url.hostname}:${portOf(url)}`];
  return entries.filter(Boolean).some((entry) => {
    const domain = entry.replace(/^\.+/, '');
    if (entry === '*' || isInSubnet(hostOf(url), entry)) return true;
    return names.some((name) => name === domain || name.endsWith(`.${domain}`));
  });
}

/** Throws for a variable that holds no URL. */
export function proxyFor(url: URL, env: Environment): ProxyServer | undefined {
  const variable = variableFor(url.protocol.slice(0, -1), env) ?? variableFor('all', env);
  if (variable === undefined || isExempt(url, env)) return undefined;
  // People leave out the scheme, and do not escape their passwords.
  const [, scheme = 'http://', login = '', host] =
    /^(\w+:\/\/)?(?:(.*)@)?(.*)$/s.exec(env[variable]?.trim() ?? '') ?? [];
  if (!URL.canParse(scheme + host)) throw new Error(`${variable} does not hold a URL`);
  const [username = '', ...password] = login.split(':');
  return { url: new URL(scheme + host), credentials: credentialsIn({ username, password: password.join(':') }) };
}
