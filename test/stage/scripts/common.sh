# What both styles of script share: helpers, the flags that choose the toolchain, and the host.

stop() {
  echo "ERROR: $*" >&2
  exit 1
}

known() { command -v "$1" >/dev/null; }

# Adds words to the command line of Meson, which is evaluated.
hand_over() {
  for word; do
    handed="$handed '$(printf '%s\n' "$word" | sed "s/'/'\"'\"'/g")'"
  done
}

# The words as an array of a machine file.
array() {
  items=
  for word; do items="$items${items:+, }'$word'"; done
  echo "[$items]"
}

rm -rf config-temp
mkdir config-temp
echo "# $0 $*" > config.log

logged() {
  echo "$*" >> config.log
  "$@" >> config.log 2>&1
}

# compiles SOURCE FLAG..., and links SOURCE FLAG...
compiles() {
  echo "$1" > config-temp/try.c
  shift
  logged $cc $cpu_flags $cflags -c -o config-temp/try.o config-temp/try.c "$@"
}
links() {
  echo "$1" > config-temp/try.c
  shift
  logged $cc $cpu_flags $cflags -o config-temp/try config-temp/try.c $ldflags "$@"
}
holds() { compiles "#if !($1)
#error no
#endif"; }
empty='int main(void) { return 0; }'

handed= prefix= cross=no cpu= cpu_flags= cflags=$CFLAGS ldflags=$LDFLAGS
for flag; do
  value=${flag#*=}
  case $flag in
    --cross-prefix=*) prefix=$value cross=yes ;;
    --cc=*) CC=$value ;;
    --cpu=*) cpu=$value ;;
    --extra-cflags=*) cflags="$cflags $value" ;;
    --extra-ldflags=*) ldflags="$ldflags $value" ;;
  esac
done
cc=${CC:-${prefix:+${prefix}g}cc}
pkg_config=${PKG_CONFIG:-${prefix}pkg-config}

os=unknown
for pair in linux:__linux__ freebsd:__FreeBSD__ openbsd:__OpenBSD__ netbsd:__NetBSD__ darwin:__APPLE__; do
  if holds "defined ${pair#*:}"; then os=${pair%:*}; break; fi
done
for pair in x86_64:__x86_64__ aarch64:__aarch64__ x86:__i386__ ppc64:__powerpc64__ s390x:__s390x__ sparc64:__sparc__; do
  if [ -z "$cpu" ] && holds "defined ${pair#*:}"; then cpu=${pair%:*}; fi
done
case $cpu in
  i?86) cpu=x86 cpu_flags=-m32 ;;
  x86_64) cpu_flags=-m64 ;;
esac

# Sets $targets from $wanted, or else from $kinds without $unwanted.
choose_targets() {
  [ -n "$wanted" ] && [ -n "$unwanted" ] && stop "give either --target-list or --target-list-exclude"
  possible=
  for kind in $kinds; do
    for file in "$top"/configs/targets/*-$kind.mak; do
      name=$(basename "$file" .mak)
      case ,$unwanted, in *,$name,*) ;; *) possible="$possible $name" ;; esac
    done
  done
  targets=$(echo ${wanted:-$possible} | tr , ' ')
  for name in $targets; do
    case "$possible " in *" $name "*) ;; *) stop "cannot build the target '$name'" ;; esac
  done
}

# Ends the machine file, and hands it over.
describe_machine() {
  {
    echo "[binaries]"
    echo "c = $(array $cc $cpu_flags)"
    echo "ar = $(array ${AR:-${prefix}ar})"
    echo "pkgconfig = $(array $pkg_config)"
    if [ $cross = yes ]; then
      endian=little
      holds '__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__' && endian=big
      printf "[host_machine]\nsystem = '%s'\ncpu_family = '%s'\ncpu = '%s'\nendian = '%s'\n" $os $cpu $cpu $endian
    fi
  } >> config-meson.cross
  if [ $cross = yes ]; then hand_over --cross-file config-meson.cross; else hand_over --native-file config-meson.cross; fi
}

link_to_source() {
  for name; do
    [ -e "$top/$name" ] || continue
    mkdir -p "$(dirname "$name")"
    rm -rf "$name"
    ln -s "$top/$name" "$name"
  done
}

write_status() {
  printf '#!/bin/sh\nexec "%s"' "$0" > config.status
  printf " '%s'" "$@" >> config.status
  chmod +x config.status
  rm -r config-temp
}
