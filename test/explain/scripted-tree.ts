/** A tree whose script decides things in each of the ways that `why` follows. */
export const SCRIPT = `#!/bin/sh
top=$(dirname "$0")
stop() { echo "ERROR: $1" >&2; exit 1; }
builds() {
  printf '#include <%s>\\nint main(void) { return 0; }\\n' "$1" > try.c
  cc $warnings -o try try.c >> config.log 2>&1 || return 1
}
pass() { for item; do passed="$passed $item"; done; }
warnings=-Wall
prefix=/usr/local
tracing=no
sealed=no
addons=yes
rio=no
user=yes
download=no
sums= disks= lost=
for word; do
  case $word in
    --prefix=*) prefix=\${word#*=} ;;
    --sealed) sealed=yes ;;
    --enable-sums) sums=yes ;;
    --disable-sums) sums=no ;;
    --enable-disks) disks=yes ;;
    --enable-lost) lost=yes ;;
    --disable-user) user=no ;;
    --enable-download) download=yes ;;
    --enable-tracing) tracing=yes; warnings="$warnings -g"; pass -Doptimization=0 ;;
    *) stop "unknown flag $word" ;;
  esac
done
etc=$prefix/etc
case $(uname -s) in
  Plan9) rio=yes ;;
  Inferno) rio=yes ;;
esac
if test "$sums" != no; then
  if builds math.h; then works=yes; else works=no; fi
  sums=$works
fi
if test "$disks" != no; then
  usable=no
  if pkg-config --exists libiscsi; then
    usable=yes
  fi
  if test $usable = no && test "$disks" = yes; then stop "no disks"; fi
  disks=$usable
fi
if lost-config 2>/dev/null; then lost=yes
elif test "$lost" = yes; then stop "nothing lost"
else lost=no
fi
if test $sealed = yes && test $sums = yes; then stop "sums cannot be sealed"; fi
if test $sealed = yes; then addons=no; fi

mak=config-host.mak
echo TARGET_DIRS=toy-softmmu > $mak
test $sums = yes && echo CONFIG_SUMS=y >> $mak
if test "$disks" = yes; then echo CONFIG_DISKS=y >> $mak; fi
if test "$tracing" = yes; then echo CONFIG_TRACING=y >> $mak; fi
if test "$sums" = yes -a "$tracing" = yes; then echo CONFIG_TRACED_SUMS=y >> $mak; fi
if test "$rio" = yes; then echo CONFIG_RIO=y >> $mak; fi
test $addons = yes && pass -Daddons=true
test -n "$LIB_FUZZING_ENGINE" && pass "-Dengine=$LIB_FUZZING_ENGINE"
start() { meson setup --prefix "$prefix" --sysconfdir "$etc" "$@" . "$top"; }
eval start $passed
`;

export const SCRIPTED_TREE = {
  configure: SCRIPT,
  'configs/targets/toy-softmmu.mak': 'TARGET_ARCH=toy\n',
  'meson_options.txt': "option('addons', type: 'boolean', value: false)\noption('engine', type: 'string')\n",
  'meson.build': `project('toy', 'c')
data = configuration_data()
data.set('CONFIG_ADDONS', get_option('addons'))
configure_file(output: 'config-host.h', configuration: data)
`,
};
