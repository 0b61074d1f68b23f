/** One HTTP request, direct or through a proxy. `fetch` would unpack the body, and takes no proxy or authorities. */
import { once } from 'node:events';
import { type IncomingHttpHeaders, type IncomingMessage, type RequestOptions, request } from 'node:http';
import net from 'node:net';
import tls from 'node:tls';
import { VERSION } from '../installation.ts';
import { basicAuthorization, type Credentials } from './credentials.ts';
import { hostOf, type ProxyServer, portOf } from './proxies.ts';

export interface HttpRequest {
  readonly url: URL;
  readonly credentials: Credentials | undefined;
  readonly proxy: ProxyServer | undefined;
  readonly authorities: () => tls.SecureContext;
  /** How long a server may say nothing. */
  readonly silenceMs: number;
}

export interface HttpResponse {
  readonly status: number;
  readonly statusText: string;
  readonly headers: IncomingHttpHeaders;
  /** As it was sent, and empty unless the request has succeeded. */
  readonly body: Buffer;
  /** The proxy has refused to make a tunnel. */
  readonly fromProxy: boolean;
}

/** Node gives each address of a host 250 ms, which a distant server needs for the first packet alone. */
const ADDRESS_TIMEOUT_MS = 3000;

const isSuccess = ({ statusCode = 0 }: IncomingMessage): boolean => statusCode >= 200 && statusCode < 300;

function responseOf(message: IncomingMessage, fromProxy: boolean, body = Buffer.alloc(0)): HttpResponse {
  const { statusCode: status = 0, statusMessage: statusText = '', headers } = message;
  return { status, statusText, headers, body, fromProxy };
}

class Exchange {
  readonly #request: HttpRequest;
  readonly #sockets: net.Socket[] = [];
  readonly #watchdog: NodeJS.Timeout;
  readonly #silence = new AbortController();

  constructor(wanted: HttpRequest) {
    this.#request = wanted;
    this.#watchdog = setTimeout(() => {
      this.#silence.abort();
      this.#close();
    }, wanted.silenceMs);
  }

  async run(): Promise<HttpResponse> {
    try {
      return await this.#get();
    } catch (error) {
      throw this.#silence.signal.aborted ? new Error('the server stopped answering') : error;
    } finally {
      this.#close();
    }
  }

  #close(): void {
    clearTimeout(this.#watchdog);
    for (const socket of this.#sockets) socket.destroy();
  }

  async #get(): Promise<HttpResponse> {
    const { url, proxy, credentials } = this.#request;
    const path = url.pathname + url.search;
    const headers = {
      Host: url.host,
      Accept: '*/*',
      'Accept-Encoding': 'identity',
      'User-Agent': `tsconfigure/${VERSION}`,
      ...(credentials && { Authorization: basicAuthorization(credentials) }),
    };
    if (!proxy) return this.#read(await this.#connect(url), { path, headers });
    const socket = await this.#connectToProxy(proxy);
    const forProxy = proxy.credentials && { 'Proxy-Authorization': basicAuthorization(proxy.credentials) };
    if (url.protocol === 'http:') {
      return this.#read(socket, { path: url.origin + path, headers: { ...headers, ...forProxy } });
    }
    const target = `${url.hostname}:${portOf(url)}`;
    const tunnel = { method: 'CONNECT', path: target, headers: { Host: target, ...forProxy } };
    const answer = await this.#send(socket, tunnel);
    return isSuccess(answer)
      ? this.#read(await this.#secure(socket, url), { path, headers })
      : responseOf(answer, true);
  }

  async #ready(socket: net.Socket, event: string): Promise<net.Socket> {
    this.#sockets.push(socket);
    // Whoever reads from the socket learns of a fault. One that comes after the answer does not matter.
    socket.on('error', () => {});
    await once(socket, event, { signal: this.#silence.signal });
    this.#watchdog.refresh();
    return socket;
  }

  async #connect(url: URL): Promise<net.Socket> {
    const address = { host: hostOf(url), port: portOf(url), autoSelectFamilyAttemptTimeout: ADDRESS_TIMEOUT_MS };
    const socket = await this.#ready(net.connect(address), 'connect');
    return url.protocol === 'https:' ? this.#secure(socket, url) : socket;
  }

  /** Python speaks plain HTTP to a proxy that is named with `https://`, so many a plain proxy is named so. */
  async #connectToProxy({ url, credentials }: ProxyServer): Promise<net.Socket> {
    try {
      return await this.#connect(url);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ERR_SSL_WRONG_VERSION_NUMBER') throw error;
      if (credentials) throw new Error('it does not speak TLS; to send it the password even so, name it with http://');
      return this.#connect(new URL(`http://${url.hostname}:${portOf(url)}`));
    }
  }

  #secure(socket: net.Socket, url: URL): Promise<net.Socket> {
    const host = hostOf(url);
    const servername = net.isIP(host) ? undefined : host;
    const secureContext = this.#request.authorities();
    return this.#ready(tls.connect({ socket, host, servername, secureContext }), 'secureConnect');
  }

  async #send(socket: net.Socket, options: RequestOptions): Promise<IncomingMessage> {
    // Other clients bear with sloppy headers too, and the body is checked by its hash.
    const lenient = { insecureHTTPParser: true, maxHeaderSize: 1 << 20 };
    const sent = request({ ...options, ...lenient, createConnection: () => socket });
    sent.on('error', () => {}).end();
    const event = options.method === 'CONNECT' ? 'connect' : 'response';
    const [message] = await once(sent, event, { signal: this.#silence.signal });
    this.#watchdog.refresh();
    return message;
  }

  async #read(socket: net.Socket, options: RequestOptions): Promise<HttpResponse> {
    const message = await this.#send(socket, options);
    if (!isSuccess(message)) return responseOf(message, false);
    const chunks: Buffer[] = [];
    try {
      for await (const chunk of message) {
        chunks.push(chunk);
        this.#watchdog.refresh();
      }
    } catch {
      throw new Error(`the connection broke off after ${Buffer.concat(chunks).length} bytes`);
    }
    // A body without a length seems whole when the watchdog closes its socket.
    this.#silence.signal.throwIfAborted();
    return responseOf(message, false, Buffer.concat(chunks));
  }
}

export const get = (wanted: HttpRequest): Promise<HttpResponse> => new Exchange(wanted).run();
