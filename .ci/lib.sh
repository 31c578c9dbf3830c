# shellcheck shell=bash
# What the checks share. Each starts at the root of the checkout, and has a folder of its own in $work.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
work=$(mktemp -d)
version=$(sed -n 's|^  <version>\(.*\)</version>|\1|p' pom.xml)
server=
trap '[[ -z $server ]] || kill -9 "$server" 2>/dev/null; rm -rf "$work"' EXIT
trap 'echo "$0: line $LINENO failed: $BASH_COMMAND" >&2' ERR

# Most checks end before the optimising compiler would pay for itself.
export JAVA_OPTS="-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Xmx512m"

maven() {
  mvn --batch-mode --no-transfer-progress "$@"
}

tools=${XDG_CACHE_HOME:-$HOME/.cache}/financechain
export GOBIN=$tools/bin
PATH=$GOBIN:$tools/python/bin:$tools/node_modules/.bin:$PATH
# The tools run for seconds, and compiling them is much of a run's time.
export CGO_ENABLED=0 GOFLAGS="-gcflags=all=-N -ldflags=-w -buildvcs=false"

# Puts this build in the local Maven repository, as `mvn install` would after building it again.
publish() {
  local module name place
  for module in . proto client-sdk client-sdk/shaded client-sdk/junit; do
    name=$(sed -n 's|^  <artifactId>\(.*\)</artifactId>|\1|p' "$module/pom.xml")
    place=$HOME/.m2/repository/io/financechain/$name/$version
    mkdir -p "$place"
    cp "$module/pom.xml" "$place/$name-$version.pom"
    [[ $module == . ]] || cp "$module/target/$name-$version.jar" "$place"
  done
}

# Waits until a file has a text, while a process lives, for two minutes at most.
await() {
  local end=$((SECONDS + 120))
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

# Builds the commit that a folder of .ci/compat/releases names, once, and sets $release to its tree.
build_release() {
  local commit cache=$tools/releases
  commit=$(<"$1/commit")
  release=$cache/$commit
  [[ ! -d $release ]] || return 0
  if ! git cat-file -e "$commit^{commit}" 2>/dev/null; then
    echo "$0: the released commit $commit is not in this checkout's history; a shallow clone needs 'git fetch --unshallow'" >&2
    exit 1
  fi
  echo "== Building release ${1##*/}"
  mkdir -p "$work/$commit" "$cache"
  git archive "$commit" | tar -x -C "$work/$commit"
  (cd "$work/$commit" && maven --quiet -Dquick -Dmaven.test.skip -pl server -am package)
  # A move between file systems can break off, so only a rename gives the tree its name.
  mv "$work/$commit" "$release.$$"
  mv -T "$release.$$" "$release" || rm -r "$release.$$"
}
