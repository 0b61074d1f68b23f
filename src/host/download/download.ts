/** Gets the content of a URL: redirects, retries, and which credentials go where. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { SecureContext } from 'node:tls';
import { fileURLToPath } from 'node:url';
import { brotliDecompressSync, unzipSync } from 'node:zlib';
import type { Diagnostic } from '../diagnostics.ts';
import type { Environment } from '../environment.ts';
import { readBytes } from '../files.ts';
import { run } from '../process.ts';
import { trustedAuthorities } from './certificates.ts';
import { type Credentials, credentialsIn, readNetrc } from './credentials.ts';
import { get, type HttpResponse } from './http.ts';
import { type ProxyServer, proxyFor } from './proxies.ts';
import { withoutCredentials } from './redaction.ts';

const SILENCE_MS = 30_000;
const RETRY_DELAYS_MS = [250, 1000];
const MOST_REDIRECTS = 20;
const REDIRECTS = [301, 302, 303, 307, 308];
const TRY_AGAIN_LATER = [408, 429];
const UNTRUSTED = /CERT|SELF_SIGNED|UNABLE_TO_VERIFY/;

export interface DownloadSettings {
  readonly env: Environment;
  readonly warn: (warning: Diagnostic) => void;
  /** How long a server may say nothing. */
  readonly silenceMs?: number;
}

interface Content {
  /** As they were sent. */
  readonly bytes: Buffer;
  /** The server's `Content-Encoding`. */
  readonly encoding?: string | undefined;
}

interface Failure {
  /** Holds no password. */
  readonly problem: string;
  /** Another try would end in the same way. */
  readonly lasting: boolean;
}

/** The content without its `Content-Encoding`, if it has one and is valid in it. */
export function decoded({ bytes, encoding = '' }: Content): Buffer | undefined {
  try {
    if (/^(x-)?gzip$|^deflate$/i.test(encoding)) return unzipSync(bytes);
    return encoding.toLowerCase() === 'br' ? brotliDecompressSync(bytes) : undefined;
  } catch {
    return undefined;
  }
}

function failureOf(error: unknown, proxy?: ProxyServer): Failure {
  // With several addresses for a host, each has its own error.
  const first: unknown = error instanceof AggregateError ? error.errors[0] : error;
  if (!(first instanceof Error)) throw error;
  const { code = '', reason = first.message } = first as { code?: string; reason?: string };
  const problem = proxy ? `through the proxy ${proxy.url.host}: ${reason}` : reason;
  if (!UNTRUSTED.test(code)) return { problem, lasting: false };
  const advice = 'The certificate must be from an authority of the system, SSL_CERT_FILE or SSL_CERT_DIR.';
  return { problem: `${problem}\n${advice}`, lasting: true };
}

function refusalOf({ status, statusText, fromProxy }: HttpResponse): Failure {
  const who = fromProxy || status === 407 ? 'proxy' : 'server';
  return {
    problem: `the ${who} answered ${status} ${statusText}`.trimEnd(),
    lasting: status < 500 && !TRY_AGAIN_LATER.includes(status),
  };
}

function readLocal(url: URL): Content | Failure {
  try {
    const bytes = readBytes(fileURLToPath(url));
    return bytes ? { bytes } : { problem: 'there is no such file', lasting: true };
  } catch (error) {
    return { ...failureOf(error), lasting: true };
  }
}

/** Node reads a header as Latin-1, and servers put UTF-8 there. The bytes go back as they came. */
const escapeBytes = (header: string): string =>
  header.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`);

const isHttp = ({ protocol }: URL): boolean => protocol === 'http:' || protocol === 'https:';

class Download {
  readonly #start: URL;
  readonly #settings: DownloadSettings;
  readonly #netrc: ReadonlyMap<string, Credentials>;
  #authorities: SecureContext | undefined;
  #hasWarned = false;

  constructor(start: URL, settings: DownloadSettings) {
    this.#start = start;
    this.#settings = settings;
    this.#netrc = readNetrc(settings.env, settings.warn);
  }

  async attempt(): Promise<Content | Failure> {
    let url = this.#start;
    for (let count = 0; count <= MOST_REDIRECTS; count++) {
      const result = await this.#request(url);
      if (!(result instanceof URL)) return result;
      if (!isHttp(result) && result.protocol !== 'ftp:') {
        return { problem: `the server redirects to a ${result.protocol} URL`, lasting: true };
      }
      url = result;
    }
    return { problem: `the server redirects more than ${MOST_REDIRECTS} times`, lasting: true };
  }

  /** A URL in return is a redirect. */
  async #request(url: URL): Promise<Content | Failure | URL> {
    const { env, silenceMs = SILENCE_MS } = this.#settings;
    const credentials = this.#credentialsFor(url);
    const authorities = (): SecureContext => {
      this.#authorities ??= trustedAuthorities(env);
      return this.#authorities;
    };
    let proxy: ProxyServer | undefined;
    try {
      proxy = proxyFor(url, env);
      if (!isHttp(url) || (proxy && !isHttp(proxy.url))) return await this.#withCurl(url, credentials, proxy);
      const response = await get({ url, credentials, proxy, authorities, silenceMs });
      const { status, headers, body, fromProxy } = response;
      if (!fromProxy && REDIRECTS.includes(status) && headers.location)
        return new URL(escapeBytes(headers.location), url);
      return status >= 200 && status < 300
        ? { bytes: body, encoding: headers['content-encoding'] }
        : refusalOf(response);
    } catch (error) {
      return failureOf(error, proxy);
    }
  }

  /** Each is for one server, so a redirect takes none along to another. */
  #credentialsFor(url: URL): Credentials | undefined {
    const isFirstServer = url.protocol === this.#start.protocol && url.host === this.#start.host;
    const written = credentialsIn(url) ?? (isFirstServer ? credentialsIn(this.#start) : undefined);
    if (written) return written;
    const stored = this.#netrc.get(url.host) ?? this.#netrc.get(url.hostname);
    if (!stored || url.protocol !== 'http:') return stored;
    if (!this.#hasWarned) {
      this.#settings.warn({
        message: `the netrc file's password for ${url.host} is not sent over http`,
        remedy: 'If the server wants it, use an https URL.',
      });
    }
    this.#hasWarned = true;
    return undefined;
  }

  /** For FTP, SFTP and SOCKS. The settings go to curl's input, since other users can see a command line. */
  async #withCurl(
    url: URL,
    credentials: Credentials | undefined,
    proxy: ProxyServer | undefined,
  ): Promise<Content | Failure> {
    const { env, silenceMs = SILENCE_MS } = this.#settings;
    const login = (given?: Credentials): string | undefined => given && `${given.user}:${given.password}`;
    const seconds = String(Math.ceil(silenceMs / 1000));
    const settings = {
      url: `${url.protocol}//${url.host}${url.pathname}${url.search}`,
      user: login(credentials),
      proxy: proxy?.url.href ?? '',
      'proxy-user': login(proxy?.credentials),
      'connect-timeout': seconds,
      'speed-time': seconds,
    };
    const input = Object.entries(settings)
      .flatMap(([name, value]) => (value === undefined ? [] : `${name} = ${JSON.stringify(value)}\n`))
      .join('');
    const { status, startError, stdoutBytes, stderr } = await run(['curl', '-fsSLg', '--config', '-'], { env, input });
    if (status === 0) return { bytes: stdoutBytes };
    const problem = startError ? 'FTP, SFTP and SOCKS need curl, which was not found' : stderr.trim();
    return { problem: withoutCredentials(problem), lasting: true };
  }
}

/** The content, or why there is none. */
export async function download(address: string, settings: DownloadSettings): Promise<Content | Failure> {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (!url || !['file:', 'http:', 'https:', 'ftp:', 'sftp:'].includes(url.protocol)) {
    return { problem: 'it is not a file, http, https, ftp or sftp URL', lasting: true };
  }
  if (url.protocol === 'file:') return readLocal(url);
  const job = new Download(url, settings);
  let result = await job.attempt();
  for (const delay of RETRY_DELAYS_MS) {
    if (!('problem' in result) || result.lasting) break;
    await sleep(delay);
    result = await job.attempt();
  }
  return result;
}
