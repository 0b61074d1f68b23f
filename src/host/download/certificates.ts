/** The authorities that a download trusts. Node by itself knows only a list of its own. */
import tls from 'node:tls';
import type { Environment } from '../environment.ts';
import { isFile, isReadable, listDirectory, readBytes } from '../files.ts';
import { splitSearchPath } from '../path-search.ts';
import { join } from '../paths.ts';

/** Where the systems build OpenSSL to look. */
const SYSTEM_FOLDERS = [
  '/etc/ssl',
  '/usr/lib/ssl',
  '/etc/pki/tls',
  '/etc/openssl',
  '/usr/local/openssl',
  '/usr/local/etc/openssl@3',
  '/opt/homebrew/etc/openssl@3',
];
const BUNDLES = ['cert.pem', 'ca-bundle.pem', 'certs/ca-certificates.crt', 'certs/ca-bundle.crt'];

/** In a folder, OpenSSL sees only the files that are named by a hash, as `openssl rehash` makes them. */
const HASHED_NAME = /^[\da-f]{8}\.\d+$/;
const CERTIFICATE = /-----BEGIN ([A-Z ]*CERTIFICATE)-----[^-]+-----END \1-----/g;

function certificateFiles({ SSL_CERT_FILE, SSL_CERT_DIR, NODE_EXTRA_CA_CERTS }: Environment): string[] {
  const bundles = SYSTEM_FOLDERS.flatMap((folder) => BUNDLES.map((name) => join(folder, name)));
  const folders = SSL_CERT_DIR ? splitSearchPath(SSL_CERT_DIR) : SYSTEM_FOLDERS.map((folder) => join(folder, 'certs'));
  const hashed = folders.flatMap((folder) =>
    listDirectory(folder).flatMap(({ name }) => (HASHED_NAME.test(name) ? join(folder, name) : [])),
  );
  return [
    ...(SSL_CERT_FILE ? [SSL_CERT_FILE] : bundles),
    ...hashed,
    ...(NODE_EXTRA_CA_CERTS ? [NODE_EXTRA_CA_CERTS] : []),
  ];
}

/** The keychain of macOS and the store of Windows, which Node reads from 22.15. */
function inSystemStore(): readonly string[] {
  const { getCACertificates } = tls as { getCACertificates?: (store: 'system') => string[] };
  return ['darwin', 'win32'].includes(process.platform) ? (getCACertificates?.('system') ?? []) : [];
}

export function trustedAuthorities(env: Environment): tls.SecureContext {
  const inFiles = certificateFiles(env)
    .filter((path) => isFile(path) && isReadable(path))
    .flatMap((path) => readBytes(path)?.toString('latin1').match(CERTIFICATE) ?? []);
  return tls.createSecureContext({ ca: [...new Set([...inFiles, ...inSystemStore(), ...tls.rootCertificates])] });
}
