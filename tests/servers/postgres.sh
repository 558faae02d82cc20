#!/bin/sh
# A PostgreSQL cluster of its own on loopback, on the given port. Prints "ready", then serves until
# standard input closes, and leaves nothing behind.
set -eu
programs=$(dirname "$(printf '%s\n' /usr/lib/postgresql/*/bin/initdb | sort -V | tail -n 1)")
folder=$(mktemp -d)
cd "$folder"
run() {
  program=$programs/$1
  shift
  # PostgreSQL refuses to run as root.
  if [ "$(id -u)" = 0 ]; then runuser -u nobody -- "$program" "$@"; else "$program" "$@"; fi >/dev/null
}
trap 'run pg_ctl stop --pgdata data --mode immediate || true; rm -rf "$folder"' EXIT
trap exit HUP INT TERM
[ "$(id -u)" != 0 ] || chown nobody "$folder"

run initdb --pgdata data --username sparekey --auth trust --encoding UTF8 --no-locale --no-sync
run pg_ctl start --pgdata data --wait --log log --options "-h 127.0.0.1 -p $1 -k $folder -N 200"
echo ready
cat >/dev/null
