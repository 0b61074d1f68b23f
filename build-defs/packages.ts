/** Which package of each distribution provides what QEMU and its usual dependencies look for. */

export interface Distribution {
  readonly name: string;
  /** Values of `ID` or `ID_LIKE` in os-release. */
  readonly ids: readonly string[];
  readonly install: string;
  readonly needsRoot: boolean;
  /** Prints the packages on offer, one a line. With no more than `fewest`, it knows only those that are installed. */
  readonly list?: { readonly command: readonly string[]; readonly fewest: number };
  /** Where the package manager can look up a pkg-config module or a program by itself. */
  readonly provider?: { readonly 'pkg-config': (name: string) => string; readonly program: (name: string) => string };
}

/** In the order of the columns below. */
export const DISTRIBUTIONS: readonly Distribution[] = [
  {
    name: 'Debian',
    ids: ['debian', 'ubuntu'],
    install: 'apt-get install',
    needsRoot: true,
    list: { command: ['apt-cache', 'pkgnames'], fewest: 20_000 },
  },
  {
    name: 'Fedora',
    ids: ['fedora', 'rhel', 'centos'],
    install: 'dnf install',
    needsRoot: true,
    provider: { 'pkg-config': (name) => `pkgconfig(${name})`, program: (name) => `/usr/bin/${name}` },
  },
  {
    name: 'Alpine',
    ids: ['alpine'],
    install: 'apk add',
    needsRoot: true,
    provider: { 'pkg-config': (name) => `pc:${name}`, program: (name) => `cmd:${name}` },
  },
  { name: 'Arch', ids: ['arch'], install: 'pacman -S --needed', needsRoot: true },
  { name: 'Homebrew', ids: ['homebrew'], install: 'brew install', needsRoot: false },
  { name: 'MSYS2', ids: ['msys2'], install: 'pacman -S --needed', needsRoot: false },
];

/**
 * What a row provides, then its packages: Debian, Fedora, Alpine, Arch, Homebrew, MSYS2. An empty cell has none that we
 * know. In the MSYS2 column, `*` stands for the prefix of the current environment, such as `mingw-w64-ucrt-x86_64-`.
 */
type Row = readonly [provides: string, string, string, string, string, string, string];

/** `NAME` is a pkg-config module, `-lNAME` a library, and `NAME.h` a header. */
// biome-ignore format: a table
export const LIBRARIES: readonly Row[] = [
  ['-lc -lm -lrt -ldl -lpthread -lutil stdio.h', 'libc6-dev', 'glibc-devel', 'musl-dev', 'glibc', '', '*crt-git'],
  ['glib-2.0 gthread-2.0 gio-2.0 gio-unix-2.0 gobject-2.0 gmodule-2.0 gmodule-export-2.0 gmodule-no-export-2.0 -lglib-2.0 -lgthread-2.0 -lgmodule-2.0 -lgio-2.0 -lgobject-2.0 glib.h', 'libglib2.0-dev', 'glib2-devel', 'glib-dev', 'glib2-devel', 'glib', '*glib2'],
  ['zlib -lz zlib.h', 'zlib1g-dev', 'zlib-devel', 'zlib-dev', 'zlib', 'zlib', '*zlib'],
  ['libpcre2-8 -lpcre2-8', 'libpcre2-dev', 'pcre2-devel', 'pcre2-dev', 'pcre2', 'pcre2', '*pcre2'],
  ['libpcre -lpcre', 'libpcre3-dev', 'pcre-devel', 'pcre-dev', 'pcre', 'pcre', '*pcre'],
  ['pixman-1 -lpixman-1', 'libpixman-1-dev', 'pixman-devel', 'pixman-dev', 'pixman', 'pixman', '*pixman'],
  ['libfdt -lfdt libfdt.h', 'libfdt-dev', 'libfdt-devel', 'dtc-dev', 'dtc', 'dtc', '*dtc'],
  ['slirp -lslirp', 'libslirp-dev', 'libslirp-devel', 'libslirp-dev', 'libslirp', 'libslirp', '*libslirp'],
  ['alsa -lasound alsa/asoundlib.h', 'libasound2-dev', 'alsa-lib-devel', 'alsa-lib-dev', 'alsa-lib', '', ''],
  ['blkio', 'libblkio-dev', 'libblkio-devel', '', '', '', ''],
  ['capstone -lcapstone', 'libcapstone-dev', 'capstone-devel', 'capstone-dev', 'capstone', 'capstone', '*capstone'],
  ['cmocka', 'libcmocka-dev', 'libcmocka-devel', 'cmocka-dev', 'cmocka', 'cmocka', '*cmocka'],
  ['curses ncurses ncursesw -lncursesw -lcursesw curses.h', 'libncurses-dev', 'ncurses-devel', 'ncurses-dev', 'ncurses', 'ncurses', '*ncurses'],
  ['epoxy epoxy/egl.h', 'libepoxy-dev', 'libepoxy-devel', 'libepoxy-dev', 'libepoxy', 'libepoxy', '*libepoxy'],
  ['fuse3', 'libfuse3-dev', 'fuse3-devel', 'fuse3-dev', 'fuse3', '', ''],
  ['gbm', 'libgbm-dev', 'mesa-libgbm-devel', 'mesa-dev', 'mesa', '', ''],
  ['glusterfs-api', 'libglusterfs-dev', 'glusterfs-api-devel', '', 'glusterfs', '', ''],
  ['gmp -lgmp', 'libgmp-dev', 'gmp-devel', 'gmp-dev', 'gmp', 'gmp', '*gmp'],
  ['gnutls -lgnutls', 'libgnutls28-dev', 'gnutls-devel', 'gnutls-dev', 'gnutls', 'gnutls', '*gnutls'],
  ['gtk+-3.0 gtk+-x11-3.0', 'libgtk-3-dev', 'gtk3-devel', 'gtk+3.0-dev', 'gtk3', 'gtk+3', '*gtk3'],
  ['gvnc-1.0', 'libgvnc-1.0-dev', 'gtk-vnc2-devel', 'gtk-vnc-dev', 'gtk-vnc', 'gtk-vnc', '*gtk-vnc'],
  ['iconv -liconv', 'libc6-dev', 'glibc-devel', 'musl-dev', 'glibc', 'libiconv', '*libiconv'],
  ['intl -lintl', 'libc6-dev', 'glibc-devel', 'gettext-dev', 'glibc', 'gettext', '*gettext'],
  ['jack', 'libjack-dev', 'jack-audio-connection-kit-devel', 'jack-dev', 'jack2', 'jack', '*jack2'],
  ['json-c', 'libjson-c-dev', 'json-c-devel', 'json-c-dev', 'json-c', 'json-c', '*json-c'],
  ['libbpf', 'libbpf-dev', 'libbpf-devel', 'libbpf-dev', 'libbpf', '', ''],
  ['libcacard', 'libcacard-dev', 'libcacard-devel', '', 'libcacard', '', '*libcacard'],
  ['libcbor', 'libcbor-dev', 'libcbor-devel', 'libcbor-dev', 'libcbor', 'libcbor', ''],
  ['libcurl -lcurl', 'libcurl4-gnutls-dev', 'libcurl-devel', 'curl-dev', 'curl', 'curl', '*curl'],
  ['libdaxctl', 'libdaxctl-dev', 'daxctl-devel', 'ndctl-dev', 'ndctl', '', ''],
  ['libdw libelf -lelf', 'libdw-dev', 'elfutils-devel', 'elfutils-dev', 'libelf', '', ''],
  ['libffi -lffi', 'libffi-dev', 'libffi-devel', 'libffi-dev', 'libffi', 'libffi', '*libffi'],
  ['libgcrypt -lgcrypt -lgpg-error', 'libgcrypt20-dev', 'libgcrypt-devel', 'libgcrypt-dev', 'libgcrypt', 'libgcrypt', '*libgcrypt'],
  ['libiscsi -liscsi', 'libiscsi-dev', 'libiscsi-devel', '', 'libiscsi', 'libiscsi', ''],
  ['libjpeg -ljpeg jpeglib.h', 'libjpeg-dev', 'libjpeg-turbo-devel', 'libjpeg-turbo-dev', 'libjpeg-turbo', 'jpeg-turbo', '*libjpeg-turbo'],
  ['libkeyutils -lkeyutils', 'libkeyutils-dev', 'keyutils-libs-devel', 'keyutils-dev', 'keyutils', '', ''],
  ['libnfs', 'libnfs-dev', 'libnfs-devel', 'libnfs-dev', 'libnfs', 'libnfs', '*libnfs'],
  ['libpipewire-0.3', 'libpipewire-0.3-dev', 'pipewire-devel', 'pipewire-dev', 'libpipewire', '', ''],
  ['libpmem', 'libpmem-dev', 'libpmem-devel', '', '', '', ''],
  ['libpng -lpng -lpng16 png.h', 'libpng-dev', 'libpng-devel', 'libpng-dev', 'libpng', 'libpng', '*libpng'],
  ['libpulse', 'libpulse-dev', 'pulseaudio-libs-devel', 'pulseaudio-dev', 'libpulse', 'pulseaudio', ''],
  ['libseccomp -lseccomp', 'libseccomp-dev', 'libseccomp-devel', 'libseccomp-dev', 'libseccomp', '', ''],
  ['libselinux -lselinux', 'libselinux1-dev', 'libselinux-devel', 'libselinux-dev', '', '', ''],
  ['libssh', 'libssh-dev', 'libssh-devel', 'libssh-dev', 'libssh', 'libssh', '*libssh'],
  ['libtasn1', 'libtasn1-6-dev', 'libtasn1-devel', 'libtasn1-dev', 'libtasn1', 'libtasn1', '*libtasn1'],
  ['libudev -ludev', 'libudev-dev', 'systemd-devel', 'eudev-dev', 'systemd-libs', '', ''],
  ['liburing -luring', 'liburing-dev', 'liburing-devel', 'liburing-dev', 'liburing', '', ''],
  ['libusb-1.0', 'libusb-1.0-0-dev', 'libusb1-devel', 'libusb-dev', 'libusb', 'libusb', '*libusb'],
  ['libusbredirparser-0.5', 'libusbredirparser-dev', 'usbredir-devel', 'usbredir-dev', 'usbredir', 'usbredir', '*usbredir'],
  ['libxdp', 'libxdp-dev', 'libxdp-devel', 'libxdp-dev', 'libxdp', '', ''],
  ['libxml-2.0', 'libxml2-dev', 'libxml2-devel', 'libxml2-dev', 'libxml2', 'libxml2', '*libxml2'],
  ['libzstd -lzstd', 'libzstd-dev', 'libzstd-devel', 'zstd-dev', 'zstd', 'zstd', '*zstd'],
  ['lttng-ust -llttng-ust', 'liblttng-ust-dev', 'lttng-ust-devel', 'lttng-ust-dev', 'lttng-ust', '', ''],
  ['mount -lmount -lblkid', 'libmount-dev', 'libmount-devel', 'util-linux-dev', 'util-linux-libs', '', ''],
  ['nettle hogweed -lnettle', 'nettle-dev', 'nettle-devel', 'nettle-dev', 'nettle', 'nettle', '*nettle'],
  ['openssl libssl libcrypto', 'libssl-dev', 'openssl-devel', 'openssl-dev', 'openssl', 'openssl', '*openssl'],
  ['sdl2', 'libsdl2-dev', 'pkgconfig(sdl2)', 'sdl2-dev', 'sdl2', 'sdl2', '*SDL2'],
  ['SDL2_image', 'libsdl2-image-dev', 'SDL2_image-devel', 'sdl2_image-dev', 'sdl2_image', 'sdl2_image', '*SDL2_image'],
  ['sndio', 'libsndio-dev', '', 'sndio-dev', 'sndio', '', ''],
  ['spice-protocol', 'libspice-protocol-dev', 'spice-protocol', 'spice-protocol', 'spice-protocol', 'spice-protocol', '*spice-protocol'],
  ['spice-server', 'libspice-server-dev', 'spice-server-devel', 'spice-dev', 'spice', 'spice-server', '*spice'],
  ['sysprof-capture-4 -lsysprof-capture-4', 'libsysprof-capture-4-dev', 'sysprof-capture-devel', '', 'libsysprof-capture', '', ''],
  ['valgrind valgrind/valgrind.h', 'valgrind', 'valgrind-devel', 'valgrind-dev', 'valgrind', '', ''],
  ['virglrenderer', 'libvirglrenderer-dev', 'virglrenderer-devel', 'virglrenderer-dev', 'virglrenderer', '', '*virglrenderer'],
  ['vte-2.91', 'libvte-2.91-dev', 'vte291-devel', 'vte3-dev', 'vte3', 'vte3', ''],
  ['x11', 'libx11-dev', 'libX11-devel', 'libx11-dev', 'libx11', 'libx11', ''],
  ['xencontrol xenstore xendevicemodel xenevtchn xenforeignmemory xengnttab xentoolcore -lxenctrl -lxenstore xenctrl.h', 'libxen-dev', 'xen-devel', 'xen-dev', '', '', ''],
  ['xkbcommon', 'libxkbcommon-dev', 'libxkbcommon-devel', 'libxkbcommon-dev', 'libxkbcommon', 'libxkbcommon', ''],
  ['yaml-0.1', 'libyaml-dev', 'libyaml-devel', 'yaml-dev', 'libyaml', 'libyaml', '*libyaml'],
  ['-laio libaio.h', 'libaio-dev', 'libaio-devel', 'libaio-dev', 'libaio', '', ''],
  ['-lattr attr/xattr.h', 'libattr1-dev', 'libattr-devel', 'attr-dev', 'attr', '', ''],
  ['-lbrlapi brlapi.h', 'libbrlapi-dev', 'brlapi-devel', 'brltty-dev', 'brltty', '', ''],
  ['-lbz2 bzlib.h', 'libbz2-dev', 'bzip2-devel', 'bzip2-dev', 'bzip2', 'bzip2', '*bzip2'],
  ['libcap-ng -lcap-ng cap-ng.h', 'libcap-ng-dev', 'libcap-ng-devel', 'libcap-ng-dev', 'libcap-ng', '', ''],
  ['-ldevmapper', 'libdevmapper-dev', 'device-mapper-devel', 'lvm2-dev', 'device-mapper', '', ''],
  ['-libumad', 'libibumad-dev', 'rdma-core-devel', 'rdma-core-dev', 'rdma-core', '', ''],
  ['-libverbs', 'libibverbs-dev', 'rdma-core-devel', 'rdma-core-dev', 'rdma-core', '', ''],
  ['-lrdmacm rdma/rdma_cma.h', 'librdmacm-dev', 'rdma-core-devel', 'rdma-core-dev', 'rdma-core', '', ''],
  ['-ljemalloc', 'libjemalloc-dev', 'jemalloc-devel', 'jemalloc-dev', 'jemalloc', 'jemalloc', ''],
  ['-ltcmalloc', 'libgoogle-perftools-dev', 'gperftools-devel', 'gperftools-dev', 'gperftools', 'gperftools', ''],
  ['-llzfse lzfse.h', 'liblzfse-dev', 'lzfse-devel', '', '', 'lzfse', ''],
  ['-llzo2 lzo/lzo1x.h', 'liblzo2-dev', 'lzo-devel', 'lzo-dev', 'lzo', 'lzo', '*lzo2'],
  ['-lmpathpersist -lmultipath', 'multipath-tools', 'device-mapper-multipath-devel', 'multipath-tools', 'multipath-tools', '', ''],
  ['numa -lnuma numa.h', 'libnuma-dev', 'numactl-devel', 'numactl-dev', 'numactl', '', ''],
  ['-lpam security/pam_appl.h', 'libpam0g-dev', 'pam-devel', 'linux-pam-dev', 'pam', '', ''],
  ['-lrados', 'librados-dev', 'librados-devel', 'ceph-dev', '', '', ''],
  ['-lrbd rbd/librbd.h', 'librbd-dev', 'librbd-devel', 'ceph-dev', '', '', ''],
  ['-lsasl2 sasl/sasl.h', 'libsasl2-dev', 'cyrus-sasl-devel', 'cyrus-sasl-dev', 'libsasl', 'cyrus-sasl', '*cyrus-sasl'],
  ['-lsnappy snappy-c.h', 'libsnappy-dev', 'snappy-devel', 'snappy-dev', 'snappy', 'snappy', '*snappy'],
  ['-lvdeplug libvdeplug.h', 'libvdeplug-dev', '', 'vde2-dev', 'vde2', 'vde', ''],
  ['sys/sdt.h', 'systemtap-sdt-dev', 'systemtap-sdt-devel', '', 'systemtap', '', ''],
];

/** By library name. Where a row is absent, Debian, Homebrew and MSYS2 keep the archive with the headers. */
// biome-ignore format: a table
export const ARCHIVES: readonly Row[] = [
  ['c m rt dl pthread util', 'libc6-dev', 'glibc-static', 'musl-dev', 'glibc', '', '*crt-git'],
  ['glib-2.0 gthread-2.0 gmodule-2.0 gio-2.0 gobject-2.0', 'libglib2.0-dev', 'glib2-static', 'glib-static', 'glib2', 'glib', '*glib2'],
  ['z', 'zlib1g-dev', 'zlib-static', 'zlib-static', 'zlib', 'zlib', '*zlib'],
  ['pcre2-8', 'libpcre2-dev', 'pcre2-static', 'pcre2-dev', '', 'pcre2', '*pcre2'],
  ['pcre', 'libpcre3-dev', 'pcre-static', 'pcre-dev', '', 'pcre', '*pcre'],
  ['intl', 'libc6-dev', 'glibc-static', 'gettext-static', 'glibc', 'gettext', '*gettext'],
  ['pixman-1', 'libpixman-1-dev', '', 'pixman-static', '', 'pixman', '*pixman'],
  ['zstd', 'libzstd-dev', 'libzstd-static', 'zstd-static', '', 'zstd', '*zstd'],
  ['bz2', 'libbz2-dev', 'bzip2-static', 'bzip2-static', 'bzip2', 'bzip2', '*bzip2'],
  ['sysprof-capture-4', 'libsysprof-capture-4-dev', 'sysprof-capture-devel', '', 'libsysprof-capture', '', ''],
];
export const KEEP_ARCHIVES_WITH_HEADERS = ['Debian', 'Homebrew', 'MSYS2'];

// biome-ignore format: a table
export const PROGRAMS: readonly Row[] = [
  ['cc gcc', 'gcc', 'gcc', 'gcc', 'gcc', 'gcc', '*gcc'],
  ['c++ g++', 'g++', 'gcc-c++', 'g++', 'gcc', 'gcc', '*gcc'],
  ['clang clang++', 'clang', 'clang', 'clang', 'clang', 'llvm', '*clang'],
  ['ar nm strip objcopy ranlib windres dlltool windmc', 'binutils', 'binutils', 'binutils', 'binutils', 'binutils', '*binutils'],
  ['pkg-config pkgconf', 'pkgconf', 'pkgconf-pkg-config', 'pkgconf', 'pkgconf', 'pkgconf', '*pkgconf'],
  ['python python3', 'python3', 'python3', 'python3', 'python', 'python3', '*python'],
  ['ninja', 'ninja-build', 'ninja-build', 'samurai', 'ninja', 'ninja', '*ninja'],
  ['sphinx-build sphinx-build-3', 'python3-sphinx python3-sphinx-rtd-theme', 'python3-sphinx python3-sphinx_rtd_theme', 'py3-sphinx py3-sphinx_rtd_theme', 'python-sphinx python-sphinx_rtd_theme', 'sphinx-doc', '*python-sphinx *python-sphinx_rtd_theme'],
  ['make', 'make', 'make', 'make', 'make', 'make', 'make'],
  ['git', 'git', 'git', 'git', 'git', 'git', 'git'],
  ['bash', 'bash', 'bash', 'bash', 'bash', 'bash', 'bash'],
  ['bison', 'bison', 'bison', 'bison', 'bison', 'bison', 'bison'],
  ['flex', 'flex', 'flex', 'flex', 'flex', 'flex', 'flex'],
  ['bzip2', 'bzip2', 'bzip2', 'bzip2', 'bzip2', 'bzip2', 'bzip2'],
  ['diff', 'diffutils', 'diffutils', 'diffutils', 'diffutils', 'diffutils', 'diffutils'],
  ['perl', 'perl', 'perl', 'perl', 'perl', 'perl', 'perl'],
  ['ccache', 'ccache', 'ccache', 'ccache', 'ccache', 'ccache', '*ccache'],
  ['distcc', 'distcc', 'distcc', 'distcc', 'distcc', 'distcc', ''],
  ['cgcc', 'sparse', 'sparse', 'sparse', 'sparse', 'sparse', ''],
  ['dbus-daemon', 'dbus', 'dbus-daemon', 'dbus', 'dbus', 'dbus', '*dbus'],
  ['dtc', 'device-tree-compiler', 'dtc', 'dtc', 'dtc', 'dtc', '*dtc'],
  ['dtrace', 'systemtap-sdt-dev', 'systemtap-sdt-dtrace', '', 'systemtap', '', ''],
  ['stap', 'systemtap', 'systemtap', '', 'systemtap', '', ''],
  ['gdbus-codegen', 'libglib2.0-dev', 'glib2-devel', 'glib-dev', 'glib2-devel', 'glib', '*glib2'],
  ['iasl', 'acpica-tools', 'acpica-tools', 'iasl', 'acpica', 'acpica', ''],
  ['makeinfo', 'texinfo', 'texinfo', 'texinfo', 'texinfo', 'texinfo', 'texinfo'],
  ['xgettext msgfmt', 'gettext', 'gettext', 'gettext', 'gettext', 'gettext', '*gettext'],
  ['wixl', 'wixl', 'msitools', '', 'msitools', 'msitools', ''],
];

// biome-ignore format: a table
export const PYTHON_MODULES: readonly Row[] = [
  ['sphinx', 'python3-sphinx', 'python3-sphinx', 'py3-sphinx', 'python-sphinx', 'sphinx-doc', '*python-sphinx'],
  ['sphinx_rtd_theme', 'python3-sphinx-rtd-theme', 'python3-sphinx_rtd_theme', 'py3-sphinx_rtd_theme', 'python-sphinx_rtd_theme', '', '*python-sphinx_rtd_theme'],
  ['setuptools', 'python3-setuptools', 'python3-setuptools', 'py3-setuptools', 'python-setuptools', 'python-setuptools', '*python-setuptools'],
  ['packaging', 'python3-packaging', 'python3-packaging', 'py3-packaging', 'python-packaging', 'python-packaging', '*python-packaging'],
  ['yaml', 'python3-yaml', 'python3-pyyaml', 'py3-yaml', 'python-yaml', '', '*python-yaml'],
];

/** Debian's architecture for the start of a GNU triple. */
export const DEBIAN_ARCHITECTURES: Readonly<Record<string, string>> = {
  'aarch64-linux-gnu': 'arm64',
  'arm-linux-gnueabi': 'armel',
  'arm-linux-gnueabihf': 'armhf',
  'i686-linux-gnu': 'i386',
  'loongarch64-linux-gnu': 'loong64',
  'mips64el-linux-gnuabi64': 'mips64el',
  'mipsel-linux-gnu': 'mipsel',
  'powerpc64le-linux-gnu': 'ppc64el',
  'riscv64-linux-gnu': 'riscv64',
  's390x-linux-gnu': 's390x',
  'x86_64-linux-gnu': 'amd64',
};
