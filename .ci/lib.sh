# shellcheck shell=bash
# What the checks share. Each starts at the root of the checkout, and has a folder of its own in $work.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
server=
trap '[[ -z $server ]] || kill -9 "$server" 2>/dev/null; rm -rf "$work"' EXIT
trap 'echo "$0: line $LINENO failed: $BASH_COMMAND" >&2' ERR

maven() {
  mvn --batch-mode --no-transfer-progress "$@"
}

# Waits until a file has a text, while a process lives, for five minutes at most.
await() {
  local end=$((SECONDS + 300))
  until grep -qs "$1" "$2"; do
    { kill -0 "$3" && ((SECONDS < end)); } || { cat "$2" && return 1; }
    sleep 0.1
  done
}

# Runs a command that serves, on free loopback ports, and sets $server, $http and $grpc.
# shellcheck disable=SC2034 # The checks read them.
start() {
  : >"$work/log"
  "$@" --http 127.0.0.1:0 --grpc 127.0.0.1:0 2>"$work/log" &
  server=$!
  await 'Ready:' "$work/log" "$server"
  http=http://$(sed -n 's/.*HTTP on [^,]*\/\([^,]*\),.*/\1/p' "$work/log")
  grpc=$(sed -n 's/.*gRPC on \([^,]*\),.*/\1/p' "$work/log")
  [[ -n $grpc ]]
}

stop() {
  kill "$server"
  wait "$server"
  server=
}
