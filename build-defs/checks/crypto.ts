/** Ciphers, TLS and authentication. */

import type { Check } from '../../src/configure/declared/types.ts';
import { any, EMPTY_MAIN, feature, library, STATIC } from './shorthand.ts';

const inAllFlags = (name: string): string[] => [`$${name}_cflags <- {cflags}`, `$${name}_libs <- {libs}`];

const gcryptHas = (symbol: string) => ({
  when: 'gcrypt',
  cflags: '{gcrypt.cflags}',
  headers: ['gcrypt.h'],
  symbols: [symbol],
});

export const CRYPTO: readonly Check[] = [
  { name: 'tls-priority', provides: ['CONFIG_TLS_PRIORITY="{set:tls_priority}"'] },
  feature('gnutls', library('GNUTLS'), {
    packages: ['gnutls >= 3.1.18'],
    links: EMPTY_MAIN,
    addsAsScript: inAllFlags('gnutls'),
  }),
  feature('nettle', [...library('NETTLE'), 'CONFIG_NETTLE_VERSION_MAJOR={major}'], {
    auto: '!set:gcrypt=yes',
    packages: ['nettle >= 2.7.1'],
    links: EMPTY_MAIN,
    addsAsScript: inAllFlags('nettle'),
  }),
  { name: 'gpg-error', when: STATIC, libs: '-lgpg-error' },
  feature('gcrypt', library('GCRYPT'), {
    needs: '!nettle',
    // The tool describes the build machine's library, which does not link in a cross build.
    configTool: 'libgcrypt-config',
    libs: '{gpg-error.libs}',
    headers: ['gcrypt.h'],
    functions: ['gcry_check_version'],
    addsAsScript: inAllFlags('gcrypt'),
  }),
  { name: 'gcrypt-hmac', ...gcryptHas('GCRY_MAC_HMAC_MD5'), provides: ['CONFIG_GCRYPT_HMAC'] },
  { name: 'gcrypt-xts', ...gcryptHas('GCRY_CIPHER_MODE_XTS') },
  { name: 'nettle-xts', when: 'nettle', cflags: '{nettle.cflags}', headers: ['nettle/xts.h'] },
  { name: 'library-xts', when: any('nettle-xts', 'gcrypt-xts'), otherwise: { provides: ['CONFIG_QEMU_PRIVATE_XTS'] } },
  { name: 'tasn1', packages: ['libtasn1'], provides: library('TASN1') },
  feature('auth-pam', 'CONFIG_AUTH_PAM', { headers: ['security/pam_appl.h'], libs: '-lpam', functions: ['pam_start'] }),
  feature('crypto-afalg', 'CONFIG_AF_ALG', { headers: ['sys/socket.h', 'linux/if_alg.h'], symbols: ['AF_ALG'] }),
  feature('keyring', 'CONFIG_SECRET_KEYRING', {
    needs: 'os:linux',
    headers: ['sys/syscall.h', 'linux/keyctl.h'],
    symbols: ['__NR_keyctl', 'KEYCTL_READ'],
  }),
  {
    name: 'keyutils',
    when: 'keyring',
    headers: ['keyutils.h'],
    libs: '-lkeyutils',
    functions: ['request_key'],
    provides: ['CONFIG_TEST_SECRET_KEYRING', 'CONFIG_KEYUTILS'],
  },
];
