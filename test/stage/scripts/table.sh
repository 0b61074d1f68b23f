meson_options_help() {
  echo '  --bindir=VALUE           Where tools'
  echo '                           go [bin]'
  echo '  --with-colour=CHOICE     the colour of the case [grey]'
  echo '  --with-motto=VALUE       shown at the start'
  echo
  echo 'Features, for --enable-NAME and --disable-NAME:'
  echo
  echo "  sound           the guest's sound"
}

# table_flag FLAG VALUE
table_flag() {
  case $1 in
    --enable-sound) hand_over -Dsound=enabled ;;
    --disable-sound) hand_over -Dsound=disabled ;;
    --enable-debug-tcg) hand_over -Ddebug_tcg=true ;;
    --enable-werror) hand_over -Dwerror=true ;;
    --disable-werror) hand_over -Dwerror=false ;;
    --prefix=*) hand_over "-Dprefix=$2" ;;
    --bindir=*) hand_over "-Dbindir=$2" ;;
    --with-colour=*) hand_over "-Dcolour=$2" ;;
    --with-motto=*) hand_over "-Dmotto=$2" ;;
    --firmwarepath=*) hand_over "-Dfirmware=$(IFS=:; array $2)" ;;
    *) false ;;
  esac
}
