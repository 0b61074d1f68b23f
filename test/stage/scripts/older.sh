#!/bin/sh
# The older style: every flag has a case, and the checks reach meson.build through config-host.mak.
top=$(cd "$(dirname "$0")" && pwd)
. "$top/scripts/common.sh"

help=no install=/usr/local python=${PYTHON:-python3} meson= ninja= sphinx= wanted= unwanted=
sound=auto docs=auto colour=grey maths= submodules=ignore
[ -e "$top/.git" ] && submodules=update
mixer=/dev/none
[ $os = linux ] && mixer=/dev/mixer

for flag; do
  value=${flag#*=}
  case $flag in
    -h | --help) help=yes ;;
    --cross-prefix=* | --cc=* | --cpu=* | --extra-cflags=* | --extra-ldflags=*) ;;
    --prefix=*) install=$value ;;
    --python=*) python=$value ;;
    --meson=*) meson=$value ;;
    --ninja=*) ninja=$value ;;
    --sphinx-build=*) sphinx=$value ;;
    --gdb=* | --disable-containers) ;;
    --target-list=*) wanted=$value ;;
    --with-git-submodules=*) submodules=$value ;;
    --enable-sound) sound=enabled ;;
    --disable-sound) sound=disabled ;;
    --enable-docs) docs=enabled ;;
    --disable-docs) docs=disabled ;;
    --enable-maths) maths=yes ;;
    --disable-maths) maths=no ;;
    --enable-maths=exact) maths=yes cflags="$cflags -DEXACT" ;;
    --with-colour=*) colour=$value ;;
    --with-mixer=*) mixer=$value ;;
    *) stop "what is $flag?" ;;
  esac
done

if [ $help = yes ]; then
  cat <<END
Usage: configure [FLAG...]
  --prefix=DIR       the script's words for the prefix [$install]
  --with-colour=NAME the colour of the case [$colour]
  --with-mixer=FILE  the device for sound [$mixer]
                     this host has: $mixer
  --disable-sound    be silent
END
  exit 0
fi

"$python" -c 'import sys; sys.exit(sys.version_info < (3,8))' || stop "$python is too old"
case $meson in
  internal) meson="$python $top/meson/meson.py" ;;
  '') meson=$(command -v meson) || stop "there is no Meson" ;;
esac
ninja=${ninja:-$(command -v ninja)}
kinds="softmmu linux-user"
choose_targets

links "$empty" || stop "$cc cannot make a program"
warnings=
for warning in -Wundef -Wshadow -Wno-such-thing-at-all=3 -Wvla; do
  compiles "$empty" -Werror $warning && warnings="$warnings $warning"
done
libraries=
if [ "$maths" != no ]; then
  if links '#include <math.h>
int main(int count, char **words) { return cbrt(count); }' -lm; then
    maths=yes libraries=-lm
  elif [ "$maths" = yes ]; then
    stop "maths needs its library"
  fi
fi
if [ -f "$top/.gitmodules" ]; then
  (cd "$top" && GIT=git scripts/git-submodule.sh $submodules ui/keycodemapdb) || exit 1
fi

link_to_source Makefile scripts
{
  echo "SRC_PATH=$top"
  echo "TARGET_DIRS=$targets"
  echo "PYTHON=$python -B"
  echo "MESON=$meson"
  echo "NINJA=$ninja"
  echo "QEMU_CFLAGS=$warnings $cflags"
  echo "QEMU_LDFLAGS=$ldflags $libraries"
  [ "$maths" = yes ] && echo CONFIG_MATHS=y
} > config-host.mak
: > config-meson.cross
describe_machine
setup() {
  NINJA=$ninja $meson setup --prefix "$install" -Dsound=$sound -Ddocs=$docs -Dcolour="$colour" \
    -Dsphinx_build="$sphinx" "$@" "$PWD" "$top"
}
eval "setup $handed" || stop "Meson has failed"

# This reads what Meson has written.
sed -n 's/^#define \([A-Z_]*\).*/#pragma GCC poison \1/p' config-host.h | sort > config-poison.h
write_status "$@"
