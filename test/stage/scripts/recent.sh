#!/bin/sh
# The recent style: a table of flags, a virtual environment, and few checks.
top=$(cd "$(dirname "$0")" && pwd)
. "$top/scripts/common.sh"
. "$top/scripts/meson-buildoptions.sh"

help=no system=yes user=yes static=no pie= plugins= cfi=no docs=auto containers=yes engine=auto runner= devices=
python=$PYTHON ninja= gdb=$(command -v gdb) wanted= unwanted=
guest_prefix_aarch64=aarch64-linux-gnu- guest_flags_i386=-m32
[ -e "$top/.git" ] && hand_over -Dwerror=true

for flag; do
  value=${flag#*=}
  head=${flag%%=*}
  case $flag in
    --help) help=yes ;;
    --cross-prefix=* | --cc=* | --cpu=* | --extra-cflags=* | --extra-ldflags=*) ;;
    --python=*) python=$value ;;
    --ninja=*) ninja=$value ;;
    --gdb=*) gdb=$value ;;
    --target-list=*) wanted=$value ;;
    --target-list-exclude=*) unwanted=$value ;;
    --disable-system) system=no ;;
    --disable-user) user=no ;;
    --static) static=yes ;;
    --enable-pie) pie=yes ;;
    --disable-pie) pie=no ;;
    --enable-plugins) plugins=yes ;;
    --disable-plugins) plugins=no ;;
    --enable-cfi) cfi=yes ;;
    --enable-docs) docs=enabled ;;
    --disable-docs) docs=disabled ;;
    --enable-containers) containers=yes ;;
    --disable-containers) containers=no ;;
    --container-engine=*) engine=$value ;;
    --container-command=*) runner=$value ;;
    --enable-debug) table_flag --enable-debug-tcg; hand_over -Doptimization=0 ;;
    --without-default-features) plugins=no; hand_over -Dauto_features=disabled ;;
    --with-devices-*)
      arch=${head#--with-devices-}
      [ -f "$top/configs/devices/$arch-softmmu/$value.mak" ] || stop "$arch has no $value.mak"
      devices="$devices $arch-softmmu='$value'"
      ;;
    --cross-cc-cflags-*) eval "guest_flags_${head#--cross-cc-cflags-}=\$value" ;;
    --cross-cc-*) eval "guest_cc_${head#--cross-cc-}=\$value" ;;
    -D*) hand_over "$flag" ;;
    *) table_flag "$flag" "$value" || stop "what is $flag?" ;;
  esac
done

if [ $help = yes ]; then
  cat <<END
Usage: configure [FLAG...]

Tools:
  --cc=CC                  the script's words for the compiler [$cc]

Choices:
  --static                 the script's words for static links
END
  meson_options_help
  exit 0
fi

# Python
for name in python3 python; do
  [ -z "$python" ] && known $name && python=$name
done
[ -n "$python" ] || stop "there is no Python"
"$python" -c 'import sys; sys.exit(sys.version_info < (3,8))' || stop "$python is too old"
python=$("$python" -B "$top/python/scripts/mkvenv.py" create pyvenv) || stop "no virtual environment"
ensure() { "$python" -B "$top/python/scripts/mkvenv.py" ensuregroup --dir "$top/python/wheels" "$top/pythondeps.toml" "$1"; }
ensure meson || exit 1
ensure tooling || exit 1
meson=$PWD/pyvenv/bin/meson
if [ $docs != disabled ] && [ -d "$top/docs" ]; then
  if ensure docs; then
    docs=enabled
  elif [ $docs = enabled ]; then
    stop "the manual needs Sphinx"
  else
    docs=disabled
  fi
fi
ninja=${ninja:-$(command -v ninja)}
[ -n "$ninja" ] || stop "there is no Ninja"

# Targets
kinds=
[ $system = yes ] && kinds=softmmu
case $user-$os in
  yes-linux) kinds="$kinds linux-user" ;;
  yes-freebsd) kinds="$kinds bsd-user" ;;
esac
choose_targets
[ -z "$targets" ] && plugins=no && hand_over -Dtcg=disabled

# Checks
[ $os = unknown ] && stop "the host is unknown"
[ $static$plugins = yesyes ] && stop "a static program cannot load plugins"
[ $static = yes ] && plugins=no && hand_over -Dprefer_static=true
[ -z "$plugins" ] && [ $cpu != x86 ] && plugins=yes
[ "$plugins" = yes ] && hand_over -Dplugins=true
pie_flag=-pie
[ $static = yes ] && pie_flag=-static-pie
if [ "$pie" != no ] && ! links "$empty" -fPIE $pie_flag; then
  [ "$pie" = yes ] && stop "the toolchain cannot link with $pie_flag"
  pie=no
fi
[ "$pie" = no ] && hand_over -Db_pie=false
[ $cfi = yes ] && hand_over -Dcfi=true -Db_lto=true
[ $docs = auto ] || hand_over -Ddocs=$docs

# Guests
debugged=
if [ -n "$gdb" ] && "$gdb" --version | grep -q '^GNU gdb'; then
  debugged=$("$python" -B "$top/scripts/probe-gdb-support.py" "$gdb")
  hand_over "-Dgdb=$gdb"
fi
if [ $containers = yes ] && [ -z "$runner" ]; then
  runner=$("$python" "$top/tests/docker/docker.py" --engine "$engine" probe)
  [ "$runner" = no ] && runner=
fi
tested=
: > Makefile.prereqs
for target in $targets; do
  [ -d "$top/tests/tcg" ] || break
  arch=${target%%-*}
  eval "guest_cc=\${guest_cc_$arch:-\${guest_prefix_$arch:+\${guest_prefix_$arch}gcc}} guest_flags=\$guest_flags_$arch"
  echo "$empty" > config-temp/guest.c
  if known "$guest_cc" && logged $guest_cc $guest_flags -c -o config-temp/guest.o config-temp/guest.c; then
    :
  elif [ -n "$runner" ]; then
    guest_cc="$runner run image-$arch cc"
    echo "guests-$target: image-$arch" >> Makefile.prereqs
  else
    continue
  fi
  tested="$tested $target"
  mkdir -p tests/tcg/$target
  {
    echo "CC=$guest_cc"
    echo "EXTRA_CFLAGS=$guest_flags"
    echo "QEMU=$PWD/qemu-$arch"
    case " $debugged " in *" $arch "*) echo "GDB=$gdb" ;; esac
  } > tests/tcg/$target/config-target.mak
done

# Results
link_to_source Makefile scripts
cat > config-host.mak <<END
SRC_PATH=$top
TARGET_DIRS=$targets
PYTHON=$python -B
MESON=$meson
NINJA=$ninja
GDB=$gdb
RUNC=$runner
TCG_TESTS_TARGETS=${tested# }
END
[ -z "$wanted$unwanted" ] && echo CONFIG_DEFAULT_TARGETS=y >> config-host.mak
{
  echo "[properties]"
  for line in $devices; do echo "$line"; done
  echo "[built-in options]"
  echo "c_args = $(array $cflags)"
  echo "c_link_args = $(array $cflags $ldflags)"
} > config-meson.cross
describe_machine
setup() { NINJA=$ninja "$meson" setup "$@" "$PWD" "$top"; }
eval "setup $handed" || stop "Meson has failed"
write_status "$@"
