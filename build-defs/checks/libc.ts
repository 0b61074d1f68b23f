/** The C library and the kernel's headers. */

import type { Check, Probe } from '../../src/configure/declared/types.ts';
import { any, feature } from './shorthand.ts';

const has = (variable: string, headers: string, rest: Probe = {}): Check => ({
  name: variable
    .replace(/^(?:CONFIG|HAVE)_/, '')
    .toLowerCase()
    .replaceAll('_', '-'),
  headers: headers.split(' '),
  provides: [variable],
  ...rest,
});

/** A function, with the constants that the tree passes to it. */
const call = (variable: string, headers: string, name: string, ...symbols: string[]): Check =>
  has(variable, headers, { functions: [name], symbols });

const declares = (variable: string, headers: string, ...symbols: string[]): Check =>
  has(variable, headers, { symbols });

const namesThread = (...args: string[]): Probe => ({
  cflags: '-Werror=implicit-function-declaration -Werror=int-conversion',
  compiles: `void label(void);\nvoid label(void) { pthread_setname_np(${args.join(', ')}); }`,
  headers: ['pthread.h'],
});

const USES_LIBM = '#include <math.h>\nint main(int count, char **words) { return words && cos(count) > 0; }';

const WANTS_UCONTEXT = 'set:coroutine=ucontext';
const ANY_COROUTINE = 'set:coroutine=';

export const LIBC: readonly Check[] = [
  call('CONFIG_ACCEPT4', 'sys/socket.h', 'accept4', 'SOCK_CLOEXEC'),
  call('CONFIG_CLOCK_ADJTIME', 'time.h sys/timex.h', 'clock_adjtime'),
  call('CONFIG_DUP3', 'unistd.h', 'dup3'),
  call('CONFIG_EPOLL', 'sys/epoll.h', 'epoll_create'),
  call('CONFIG_EPOLL_CREATE1', 'sys/epoll.h', 'epoll_create1'),
  call('CONFIG_EVENTFD', 'sys/eventfd.h', 'eventfd', 'EFD_NONBLOCK', 'EFD_CLOEXEC'),
  call('CONFIG_IVSHMEM', 'sys/eventfd.h', 'eventfd', 'EFD_NONBLOCK', 'EFD_CLOEXEC'),
  call('CONFIG_FALLOCATE', 'fcntl.h', 'fallocate'),
  call(
    'CONFIG_FALLOCATE_PUNCH_HOLE',
    'fcntl.h linux/falloc.h',
    'fallocate',
    'FALLOC_FL_PUNCH_HOLE',
    'FALLOC_FL_KEEP_SIZE',
  ),
  call('CONFIG_FALLOCATE_ZERO_RANGE', 'fcntl.h linux/falloc.h', 'fallocate', 'FALLOC_FL_ZERO_RANGE'),
  call('CONFIG_FDATASYNC', 'unistd.h', 'fdatasync', '_POSIX_SYNCHRONIZED_IO'),
  call('CONFIG_GETAUXVAL', 'sys/auxv.h', 'getauxval', 'AT_HWCAP'),
  call('CONFIG_GETRANDOM', 'sys/random.h', 'getrandom', 'GRND_NONBLOCK'),
  call('CONFIG_INOTIFY', 'sys/inotify.h', 'inotify_init'),
  call('CONFIG_INOTIFY1', 'sys/inotify.h', 'inotify_init1'),
  call('CONFIG_MADVISE', 'sys/mman.h', 'madvise', 'MADV_DONTNEED'),
  call('CONFIG_MEMFD', 'sys/mman.h', 'memfd_create', 'MFD_ALLOW_SEALING'),
  call('CONFIG_OPEN_BY_HANDLE', 'fcntl.h', 'open_by_handle_at', 'AT_EMPTY_PATH'),
  call('CONFIG_PIPE2', 'unistd.h fcntl.h', 'pipe2', 'O_CLOEXEC'),
  call('CONFIG_POSIX_FALLOCATE', 'fcntl.h', 'posix_fallocate'),
  call('CONFIG_POSIX_MADVISE', 'sys/mman.h', 'posix_madvise', 'POSIX_MADV_DONTNEED'),
  call('CONFIG_POSIX_MEMALIGN', 'stdlib.h', 'posix_memalign'),
  call('CONFIG_PPOLL', 'poll.h', 'ppoll'),
  call('CONFIG_PRCTL_PR_SET_TIMERSLACK', 'sys/prctl.h', 'prctl', 'PR_SET_TIMERSLACK'),
  call('CONFIG_PREADV', 'sys/uio.h', 'preadv'),
  call('CONFIG_SEM_TIMEDWAIT', 'semaphore.h', 'sem_timedwait'),
  call('CONFIG_SENDFILE', 'sys/sendfile.h', 'sendfile'),
  call('CONFIG_SYNC_FILE_RANGE', 'fcntl.h', 'sync_file_range'),
  call('CONFIG_SYNCFS', 'unistd.h', 'syncfs'),
  call('CONFIG_TIMERFD', 'sys/timerfd.h', 'timerfd_create'),
  call('HAVE_COPY_FILE_RANGE', 'unistd.h', 'copy_file_range'),
  call('HAVE_MLOCKALL', 'sys/mman.h', 'mlockall', 'MCL_FUTURE'),
  call('HAVE_STRCHRNUL', 'string.h', 'strchrnul'),
  has('CONFIG_SETNS', 'sched.h', { functions: ['setns', 'unshare'] }),
  has('CONFIG_SPLICE', 'fcntl.h', { functions: ['splice', 'tee'], symbols: ['SPLICE_F_MOVE'] }),
  { ...call('CONFIG_LOCALTIME_R', 'time.h', 'localtime_r'), when: 'os:windows' },

  declares('CONFIG_BYTESWAP_H', 'byteswap.h', 'bswap_32'),
  declares('CONFIG_MACHINE_BSWAP_H', 'sys/endian.h sys/types.h machine/bswap.h', 'bswap32'),
  declares('CONFIG_FIEMAP', 'linux/fs.h linux/fiemap.h', 'FS_IOC_FIEMAP'),
  // MinGW has it in <stdlib.h>, which does not count.
  { ...declares('CONFIG_HAS_ENVIRON', 'unistd.h', 'environ'), when: '!os:windows' },
  declares('CONFIG_RTNETLINK', 'linux/rtnetlink.h', 'IFLA_PROTO_DOWN'),
  declares('CONFIG_SIGNALFD', 'sys/syscall.h', 'SYS_signalfd'),
  declares('CONFIG_SYSMACROS', 'sys/sysmacros.h', 'makedev'),
  declares('HAVE_OPTRESET', 'getopt.h', 'optreset'),
  {
    ...declares('CONFIG_USBFS', 'linux/usbdevice_fs.h', 'USBDEVFS_GET_CAPABILITIES', 'USBDEVFS_DISCONNECT_CLAIM'),
    when: 'linux-user',
  },
  has('CONFIG_AF_VSOCK', 'sys/socket.h linux/vm_sockets.h', { symbols: ['AF_VSOCK'], types: ['struct sockaddr_vm'] }),
  has('CONFIG_IOVEC', 'sys/uio.h', { types: ['struct iovec'] }),
  has('CONFIG_L2TPV3', 'sys/socket.h linux/ip.h', { types: ['struct mmsghdr'] }),
  has('HAVE_FSXATTR', 'linux/fs.h', { types: ['struct fsxattr'] }),
  has('HAVE_SIGEV_NOTIFY_THREAD_ID', 'signal.h', { types: ['struct sigevent.sigev_notify_thread_id'] }),
  has('HAVE_STRUCT_STAT_ST_ATIM', 'sys/stat.h', { types: ['struct stat.st_atim'] }),
  has('HAVE_UTMPX', 'utmpx.h', { types: ['struct utmpx'] }),

  has('CONFIG_BTRFS', 'linux/btrfs.h'),
  has('CONFIG_KCOV', 'sys/kcov.h'),
  has('CONFIG_LINUX_MAGIC_H', 'linux/magic.h'),
  has('CONFIG_VALGRIND_H', 'valgrind/valgrind.h'),
  has('HAVE_DRM_H', 'libdrm/drm.h'),
  has('HAVE_IFADDRS_H', 'ifaddrs.h'),
  has('HAVE_PTY_H', 'pty.h'),
  has('HAVE_SYS_SIGNAL_H', 'sys/signal.h'),

  // Later scripts leave the setting empty until they know the host.
  { name: 'linux-user', when: any('set:linux_user=yes', ['set:linux_user=', 'os:linux']) },
  {
    name: 'nptl',
    applies: 'script:FUTEX_WAIT',
    when: 'linux-user',
    required: true,
    headers: ['sched.h', 'linux/futex.h'],
    symbols: ['CLONE_SETTLS', 'FUTEX_WAIT'],
  },
  {
    name: 'openpty',
    provides: ['HAVE_OPENPTY'],
    either: [
      { functions: ['openpty'] },
      { functions: ['openpty'], libs: '-lutil', addsAsScript: ['libs_tools: -lutil'] },
    ],
  },
  {
    name: 'libm',
    applies: 'script:libm check failed',
    required: true,
    either: [{ links: USES_LIBM }, { libs: '-lm', links: USES_LIBM, addsAsScript: ['LIBS: -lm'] }],
  },
  {
    name: 'librt',
    either: [
      { functions: ['timer_create'] },
      { libs: '{pthread.libs} -lrt', functions: ['timer_create'], addsAsScript: ['LIBS: -lrt'] },
    ],
  },
  {
    name: 'pthread',
    applies: 'script:PTHREADLIBS_LIST',
    required: '!os:windows',
    either: [
      { headers: ['pthread.h'], functions: ['pthread_create'] },
      ...['-pthread', '-lpthread', '-lpthreadGC2'].map((libs) => ({
        libs,
        functions: ['pthread_create'],
        provides: ['PTHREAD_LIB={libs}'],
        addsAsScript: ['$pthread_lib <- {libs}'],
      })),
    ],
  },
  {
    name: 'thread-names',
    either: [
      { ...namesThread('pthread_self()', '"name"'), provides: ['CONFIG_PTHREAD_SETNAME_NP_W_TID'] },
      { ...namesThread('"name"'), provides: ['CONFIG_PTHREAD_SETNAME_NP_WO_TID'] },
    ],
    provides: ['CONFIG_THREAD_SETNAME_BYTHREAD'],
  },

  { name: 'ucontext', when: '!os:darwin', headers: ['ucontext.h'], functions: ['makecontext'] },
  { name: 'ucontext-coroutines', when: [any(WANTS_UCONTEXT, [ANY_COROUTINE, '!os:windows']), 'ucontext'] },
  {
    name: 'coroutines',
    required: true,
    either: [
      {
        when: ['os:windows', any(ANY_COROUTINE, 'set:coroutine=windows')],
        provides: ['CONFIG_COROUTINE_BACKEND=win32'],
      },
      { when: 'ucontext-coroutines', provides: ['CONFIG_COROUTINE_BACKEND=ucontext'] },
      {
        when: ['!os:windows', any(ANY_COROUTINE, 'set:coroutine=sigaltstack')],
        provides: ['CONFIG_COROUTINE_BACKEND=sigaltstack'],
      },
    ],
    remedy: 'Leave out --with-coroutine. It takes windows on Windows, and ucontext or sigaltstack elsewhere.',
  },
  feature('coroutine-pool', 'CONFIG_COROUTINE_POOL=1', {
    when: '!set:debug_stack_usage=yes',
    otherwise: { provides: ['CONFIG_COROUTINE_POOL=0'] },
  }),

  feature('membarrier', 'CONFIG_MEMBARRIER', {
    auto: false,
    either: [
      { when: 'os:windows' },
      {
        when: 'os:linux',
        headers: ['linux/membarrier.h', 'sys/syscall.h'],
        symbols: ['__NR_membarrier', 'MEMBARRIER_CMD_SHARED'],
      },
    ],
  }),
  feature('malloc-trim', 'CONFIG_MALLOC_TRIM', {
    lenient: true,
    when: ['!set:tcmalloc=yes', '!set:jemalloc=yes'],
    headers: ['malloc.h'],
    functions: ['malloc_trim'],
  }),
  ...['tcmalloc', 'jemalloc'].map(
    (name, index): Check => ({
      name,
      flag: name,
      applies: `script:${name}="yes"`,
      needs: index === 0 || '!set:tcmalloc=yes',
      libs: `-l${name}`,
      functions: ['malloc'],
      addsAsScript: [`LIBS: -l${name}`],
      sets: { malloc: name },
    }),
  ),
];
