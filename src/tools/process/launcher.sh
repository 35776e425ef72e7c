# The first half of the `nimq` executable. It starts Node on the second half, and stays as its parent, because:
# - Node changes signal dispositions, descriptors and limits as it starts, and this process keeps the originals;
# - a busy compiler cannot handle a signal, and this process can;
# - V8 aborts when it runs out of memory, and this process turns that into an error.
# It runs no other program on the way, since every build waits for it. restart.ts does the same job in a second Node.
# The bundler fills in the names between at signs, and leaves out these comments.

# A shell cannot trap a signal that it finds ignored, as a script's background job does SIGINT. -f marks the second try.
nimq_hears=
trap 'nimq_hears=yes' INT
kill -s INT $$
trap - INT
case $nimq_hears$- in
yes* | *f*) ;;
*) env --default-signal=INT true 2>/dev/null && exec env --default-signal=INT /bin/sh -f "$0" "$@" ;;
esac

# The rest needs Linux's /proc, two free descriptors, the usual stack, and a pipe for a here-document.
# Without the `--`, Node would look for --env-file among the user's arguments.
nimq_stack=$(ulimit -s)
{
  [ /proc/self -ef /proc/$$ ] && [ -e /proc/$$/fd/0 ] && [ -e /proc/$$/fd/2 ] &&
    [ ! -e /proc/$$/fd/7 ] && [ ! -e /proc/$$/fd/8 ] &&
    { [ "$nimq_stack" = unlimited ] || [ "$nimq_stack" -ge @USUAL_STACK_KB@ ]; } &&
    [ -p /proc/$$/fd/0 ] <<END
.
END
} || exec node -- "$0" "$@"

nimq_end_tree() {
  kill -s STOP "$nimq_compiler" && node -- "$0" @END_TREE@ "$nimq_compiler" "SIG$1"
  kill -s KILL "$nimq_compiler"
}

nimq_exit() {
  echo
  wait
  [ -z "$nimq_signal" ] || { trap - "$nimq_signal" && kill -s "$nimq_signal" $$; }
  exit "$1"
}

# Takes the signal, the one that tells a compiler of it once that has asked to be told, and the exit status for it.
nimq_signalled() {
  nimq_woken=yes
  if [ "$nimq_relays" ]; then
    [ "$1" = INT ] || nimq_signal=$1
    kill -s "$2" "$nimq_compiler"
  else
    nimq_signal=$1
    nimq_end_tree "$1"
    nimq_exit "$3"
  fi
}

# Node's standard error is a pipe to us, and the real one is its descriptor 8. A pipe's other end is opened by its path.
exec 7<&0 8>&2 <<END 2>/proc/$$/fd/0
.
END
read -r nimq_line
node @V8_FLAGS@ -- "$0" @PARENT@ "$@" <&7 7<&- &
nimq_compiler=$!

# The guard reads a pipe that is our standard output from here on. If that ends without a line, we have been killed.
exec 2>/dev/null 7<<END >/proc/$$/fd/7
.
END
{
  exec >/dev/null
  read -r nimq_line && read -r nimq_line || nimq_end_tree KILL
} <&7 &
nimq_relays= nimq_signal=
trap 'nimq_signalled HUP HUP 129' HUP
trap 'nimq_signalled INT USR2 130' INT
trap 'nimq_signalled TERM TERM 143' TERM

# V8's dump opens with lines that do not yet say what happened, so those are held back.
nimq_held= nimq_is_out_of_memory=
while nimq_woken=; IFS= read -r nimq_line || [ "$nimq_woken$nimq_line" ]; do
  case $nimq_woken$nimq_is_out_of_memory:$nimq_line in
  *:@RELAY_REQUEST@)
    nimq_relays=yes
    trap 'nimq_woken=yes' QUIT
    kill -s USR2 "$nimq_compiler"
    ;;
  yes*) ;;
  @OUT_OF_MEMORY_SIGNS@) nimq_is_out_of_memory=yes ;;
  : | ':#'*) nimq_held="$nimq_held$nimq_line
" ;;
  *)
    printf '%s%s\n' "$nimq_held" "$nimq_line" >&8
    nimq_held=
    ;;
  esac
done
wait "$nimq_compiler"
nimq_status=$?
if [ "$nimq_is_out_of_memory" ]; then
  printf 'Error: %s\n' @OUT_OF_MEMORY@ >&8
  nimq_exit 1
fi
printf %s "$nimq_held" >&8
# The user's shell would have said this, as when the system kills the compiler for want of memory.
if [ "$nimq_status" -gt 128 ] && [ "$nimq_status" -lt 160 ] && [ -z "$nimq_relays" ]; then
  echo "Error: the compiler's process ended (SIG$(kill -l "$nimq_status"))" >&8
fi
nimq_exit "$nimq_status"
