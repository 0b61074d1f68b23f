import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import type { Environment } from './environment.ts';
import { readBytes } from './files.ts';
import { run } from './process.ts';

/** How long a server may say nothing. */
const SILENCE_MS = 30_000;
const RETRY_DELAYS_MS = [250, 1000];

/** The content, or why there is none. */
export type Download = Buffer | { readonly problem: string; readonly lasting: boolean };

async function overHttp(url: URL): Promise<Download> {
  const abort = new AbortController();
  const watchdog = setTimeout(() => abort.abort(new Error('the server stopped answering')), SILENCE_MS);
  try {
    const response = await fetch(url, { signal: abort.signal, headers: { 'accept-encoding': 'identity' } });
    if (!response.ok) {
      await response.body?.cancel();
      return {
        problem: `the server answered ${response.status} ${response.statusText}`,
        lasting: response.status < 500,
      };
    }
    const chunks: Uint8Array[] = [];
    for await (const chunk of response.body ?? []) {
      chunks.push(chunk);
      watchdog.refresh();
    }
    return Buffer.concat(chunks);
  } catch (error) {
    const { cause, message } = error as Error;
    return { problem: cause instanceof Error ? cause.message || String(cause) : message, lasting: false };
  } finally {
    clearTimeout(watchdog);
  }
}

async function withCurl(url: URL, env: Environment): Promise<Download> {
  const patience = ['--connect-timeout', '--speed-time'].flatMap((flag) => [flag, String(SILENCE_MS / 1000)]);
  const { status, stdoutBytes, stderr } = await run(['curl', '-fsSL', '--netrc-optional', ...patience, url.href], {
    env,
  });
  return status === 0 ? stdoutBytes : { problem: stderr.trim(), lasting: true };
}

/** Node speaks HTTP itself. Proxies, passwords and FTP are left to curl. */
export async function download(address: string, env: Environment): Promise<Download> {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  const scheme = url?.protocol.slice(0, -1) ?? '';
  if (!url || !['file', 'http', 'https', 'ftp', 'sftp'].includes(scheme)) {
    return { problem: 'it is not a file, http, https, ftp or sftp URL', lasting: true };
  }
  if (scheme === 'file')
    return (
      (url.host ? undefined : readBytes(fileURLToPath(url))) ?? { problem: 'there is no such file', lasting: true }
    );
  const proxied = [`${scheme}_proxy`, 'all_proxy'].some((name) => env[name] || env[name.toUpperCase()]);
  if (proxied || url.username || !scheme.startsWith('http')) return withCurl(url, env);
  let result = await overHttp(url);
  for (const delay of RETRY_DELAYS_MS) {
    if (!('problem' in result) || result.lasting) break;
    await sleep(delay);
    result = await overHttp(url);
  }
  return result;
}
