/** Every server and proxy here is this file's own, on 127.0.0.1. */
import { readFileSync } from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import net from 'node:net';
import { join } from 'node:path';
import { afterEach, describe, expect, test } from 'vitest';
import { download } from '../../src/host/download/download.ts';
import { proxyFor } from '../../src/host/download/proxies.ts';
import { withoutCredentials } from '../../src/host/download/redaction.ts';
import { exec, needs, scratch } from '../support/index.ts';

const servers = [];
afterEach(() => {
  for (const server of servers.splice(0)) server.close().closeAllConnections?.();
});

async function listen(server) {
  servers.push(server);
  await new Promise((done) => server.listen(0, '127.0.0.1', done));
  return `127.0.0.1:${server.address().port}`;
}

let identity: { key: Buffer; cert: Buffer; file: string } | undefined;
function certificate(context) {
  needs(context, 'openssl');
  if (identity) return identity;
  const cwd = scratch();
  const flags = '-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert.pem -subj /CN=test';
  exec(['openssl', 'req', '-x509', ...flags.split(' '), '-addext', 'subjectAltName=IP:127.0.0.1'], { cwd });
  const [key, cert] = ['key', 'cert.pem'].map((name) => readFileSync(join(cwd, name)));
  identity = { key, cert, file: join(cwd, 'cert.pem') };
  return identity;
}

const loginOf = (header) => (header ? Buffer.from(header.slice('Basic '.length), 'base64').toString() : 'nobody');

/** Answers with the caller's login, or redirects to what follows `/to/`. */
function answer({ url, headers }, response) {
  if (url.startsWith('/to/')) response.writeHead(302, { location: url.slice(4) }).end();
  else response.end(loginOf(headers.authorization));
}
const plain = async (handler = answer) => `http://${await listen(http.createServer(handler))}`;
const secure = async (context) => `https://${await listen(https.createServer(certificate(context), answer))}`;

async function get(url, env = {}, more = {}) {
  const result = await download(url, { env: { HOME: scratch(), ...env }, warn: expect.unreachable, ...more });
  return result.problem ?? result.bytes.toString();
}

describe('certificates', () => {
  test('each variable adds an authority, and without one the server is refused', async (context) => {
    const url = await secure(context);
    const { file, cert } = certificate(context);
    const hashed = scratch({ 'own.pem': cert });
    expect(await get(url, { SSL_CERT_DIR: hashed })).toMatch(/self-signed.*SSL_CERT_FILE/s);
    exec(['openssl', 'rehash', hashed]);
    for (const env of [
      { SSL_CERT_FILE: file },
      { SSL_CERT_DIR: `${scratch()}:${hashed}` },
      { NODE_EXTRA_CA_CERTS: file },
    ]) {
      expect(await get(url, env)).toBe('nobody');
    }
  });
});

describe('credentials', () => {
  test("a URL's stay with their server", async () => {
    const [url, other] = [(await plain()).replace('//', '//me:p%40ss@'), await plain()];
    expect(await get(`${url}/to//file`)).toBe('me:p@ss');
    expect(await get(`${url}/to/${other}`)).toBe('nobody');
  });

  test('netrc serves the host that it names, over https only', async (context) => {
    const [url, other] = [await secure(context), await secure(context)];
    const env = (text) => ({ SSL_CERT_FILE: certificate(context).file, HOME: scratch({ '.netrc': text }) });
    const entry = `# mine\r\nmacdef init\r\ncd x\r\n\r\nmachine ${url.slice(8)}\r\n login machine password "#a \\"b"\r\n`;
    const withDefault = env(`${entry}default login any password any\n`);
    expect(await get(url, withDefault)).toBe('machine:#a "b');
    expect(await get(`${url}/to/${other}`, withDefault)).toBe('nobody');
    expect(await get(`${other}/to/${url}`, withDefault)).toBe('machine:#a "b');
    const anyPort = env('machine 127.0.0.1 login me password made-up');
    expect(await get(other, anyPort)).toBe('me:made-up');

    const warnings = [];
    const warn = ({ message }) => warnings.push(message);
    expect(await get(await plain(), anyPort, { warn })).toBe('nobody');
    expect(await get(url, env('machine 127.0.0.1 password two made-up'), { warn })).toBe('nobody');
    expect(warnings).toEqual([expect.stringContaining('not sent over http'), expect.stringContaining('is not used')]);
    expect(warnings.join()).not.toContain('made-up');
  });

  test.for([
    ['at https://me:pw@h/a and ftp://token@h', 'at https://***@h/a and ftp://***@h'],
    ['https://me:p@w/x#y@h/a', 'https://***@h/a'],
    ['https://me:p/w@h/a', 'https://***@h/a'],
    ['https://h/a or https://me:p w@h/a', 'https://h/a or https://***@h/a'],
    ['https://h:8080/@scope/a', 'https://h:8080/@scope/a'],
  ])('%s is shown as %s', ([text, shown]) => expect(withoutCredentials(text)).toBe(shown));
});

describe('proxies', () => {
  /** Answers plain requests itself, and makes tunnels to this machine only. */
  async function proxy({ wanted = 'nobody', tls } = {}) {
    const tunnels = [];
    const server = (tls ? https : http).createServer(tls ?? {}, ({ url, headers }, response) => {
      response.writeHead(loginOf(headers['proxy-authorization']) === wanted ? 200 : 407).end(`proxy for ${url}`);
    });
    server.on('connect', ({ url, headers }, client) => {
      if (loginOf(headers['proxy-authorization']) !== wanted) return client.end('HTTP/1.1 407 Who\r\n\r\n');
      tunnels.push(url);
      const onward = net.connect(Number(url.split(':')[1]), '127.0.0.1', () => client.write('HTTP/1.1 200 OK\r\n\r\n'));
      for (const socket of [client, onward]) socket.on('error', () => {});
      return client.pipe(onward).pipe(client);
    });
    return { host: await listen(server), tunnels };
  }

  test('http goes to the proxy, with its password', async () => {
    const [url, { host }] = [await plain(), await proxy({ wanted: 'me:a@b#c' })];
    expect(await get(`${url}/a?b`, { HTTP_PROXY: `me:a@b#c@${host}` })).toBe(`proxy for ${url}/a?b`);
    expect(await get(url, { all_proxy: `http://me:a%40b%23c@${host}/` })).toBe(`proxy for ${url}/`);
    expect(await get(url, { http_proxy: host })).toMatch(/the proxy answered 407/);
    expect(await get(url, { http_proxy: host, NO_PROXY: '127.0.0.1' })).toBe('nobody');
  });

  test('https goes through a tunnel, and the certificate is still checked', async (context) => {
    const url = await secure(context);
    const SSL_CERT_FILE = certificate(context).file;
    const { host, tunnels } = await proxy({ wanted: 'me:pw' });
    expect(await get(url, { SSL_CERT_FILE, HTTPS_PROXY: `http://me:pw@${host}` })).toBe('nobody');
    expect(tunnels).toEqual([url.slice(8)]);
    expect(await get(url, { https_proxy: `http://me:pw@${host}` })).toMatch(/self-signed/);
    expect(await get(url, { SSL_CERT_FILE, https_proxy: host })).toBe('the proxy answered 407 Who');
    for (const other of [await proxy(), await proxy({ tls: certificate(context) })]) {
      expect(await get(url, { SSL_CERT_FILE, https_proxy: `https://${other.host}` })).toBe('nobody');
      expect(other.tunnels).toHaveLength(1);
    }
  });

  test('a SOCKS proxy is left to curl', async (context) => {
    needs(context, 'curl');
    const url = await plain();
    let uses = 0;
    const socks = net.createServer((client) => {
      client
        .on('error', () => {})
        .once('data', () => {
          client.write(Buffer.of(5, 0));
          client.once('data', (request) => {
            uses++;
            client.write(Buffer.of(5, 0, 0, 1, 0, 0, 0, 0, 0, 0));
            client.pipe(net.connect(request.readUInt16BE(request.length - 2), '127.0.0.1')).pipe(client);
          });
        });
    });
    const env = { PATH: process.env.PATH, ALL_PROXY: `socks5://${await listen(socks)}` };
    expect(await get(url.replace('//', '//me:p%22w@'), env)).toBe('me:p"w');
    expect(uses).toBe(1);
  });

  // No connection is made for these.
  test.for([
    ['http://a.test', { http_proxy: 'low', HTTP_PROXY: 'up', all_proxy: 'all' }, 'low'],
    ['http://a.test', { http_proxy: '', HTTP_PROXY: 'up' }, undefined],
    ['http://a.test', { HTTP_PROXY: 'up', REQUEST_METHOD: 'GET' }, undefined],
    ['https://a.test', { http_proxy: 'low' }, undefined],
    ['http://a.test', { all_proxy: 'p', no_proxy: '*' }, undefined],
    ['http://b.A.test', { all_proxy: 'p', no_proxy: 'x, .a.TEST' }, undefined],
    ['http://ba.test', { all_proxy: 'p', no_proxy: 'a.test,' }, 'p'],
    ['http://a.test:81', { all_proxy: 'p', no_proxy: 'a.test:81' }, undefined],
    ['http://a.test:82', { all_proxy: 'p', no_proxy: 'a.test:81' }, 'p'],
    ['http://127.0.0.1', { all_proxy: 'p', no_proxy: '127.0.0.0/8' }, undefined],
    ['http://[::1]', { all_proxy: 'p', no_proxy: '::1' }, undefined],
  ])('%s with %j', ([url, env, host]) => expect(proxyFor(new URL(url), env)?.url.host).toBe(host));
});

describe('servers that misbehave', () => {
  test('a body that breaks off is fetched again', async () => {
    let tries = 0;
    const url = await plain((_, response) => {
      response.writeHead(200, { 'content-length': 5 });
      if (++tries === 1) response.write('wh', () => response.destroy());
      else response.end('whole');
    });
    expect(await get(url)).toBe('whole');
  });

  test.for(['', 'HTTP/1.0 200 OK\r\n\r\npart'])('silence after %j ends the download', async (start) => {
    const host = await listen(
      net.createServer((client) =>
        client
          .on('error', () => {})
          .resume()
          .write(start),
      ),
    );
    expect(await get(`http://${host}`, {}, { silenceMs: 50 })).toBe('the server stopped answering');
  });

  test('a redirect may hold UTF-8, but may not go in circles or to a file', async () => {
    const raw = net.createServer((client) =>
      client.once('data', (data) => {
        const path = String(data).split(' ')[1];
        client.end(path === '/' ? 'HTTP/1.0 301 Moved\nLocation: é b\n\n' : `HTTP/1.0 200 OK\n\n${path}`);
      }),
    );
    expect(await get(`http://${await listen(raw)}`)).toBe('/%C3%A9%20b');
    expect(await get(await plain((_, response) => response.writeHead(307, { location: '/' }).end()))).toMatch(
      /more than/,
    );
    expect(await get(`${await plain()}/to/file://${scratch({ a: '' })}/a`)).toMatch(/redirects to a file: URL/);
  });
});

test('file: URLs', async () => {
  const folder = scratch({ 'a b': 'text' });
  expect(await get(`file://localhost${folder}/a%20b`)).toBe('text');
  expect(await get(`file://${folder}/none`)).toBe('there is no such file');
  expect(await get(`file://${folder}/a%2Fb`)).toMatch(/must not include/);
});
