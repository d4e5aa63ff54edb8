#!/usr/bin/env bash
# Runs the tests against a throw-away PostgreSQL cluster. As root on Debian, installs PostgreSQL if it is missing.
set -euo pipefail
cd "$(dirname "$0")/.."

find_bin() {
  local initdb
  initdb=$(printf '%s\n' /usr/lib/postgresql/*/bin/initdb | sort -V | tail -n 1)
  [ -x "$initdb" ] || initdb=$(command -v initdb) || return 1
  dirname "$initdb"
}

if ! bin=$(find_bin); then
  if [ "$(id -u)" != 0 ]; then
    echo 'PostgreSQL is missing: install it, or run this as root on Debian.' >&2
    exit 1
  fi
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends postgresql
  bin=$(find_bin)
fi

cluster=$(mktemp -d)

# PostgreSQL refuses to run as root.
as_owner() (
  cd "$cluster"
  if [ "$(id -u)" = 0 ]; then runuser -u nobody -- "$@"; else "$@"; fi
)

clean_up() {
  if [ -f "$cluster/data/postmaster.pid" ]; then as_owner "$bin/pg_ctl" stop -s -D data -m immediate; fi
  rm -rf "$cluster"
}
trap clean_up EXIT
trap 'exit 130' INT TERM HUP

if [ "$(id -u)" = 0 ]; then chown nobody "$cluster"; fi
port=$(node -e "const s = net.createServer().listen(0, '127.0.0.1', () => { console.log(String(s.address().port)); s.close(); })")

as_owner "$bin/initdb" -D data -U orders --auth=trust --no-sync --no-locale -E UTF8 >/dev/null
as_owner "$bin/pg_ctl" start -s -w -D data -l log -o "-h 127.0.0.1 -p $port -k ''" || {
  cat "$cluster/log" >&2
  exit 1
}

"$bin/postgres" --version
DATABASE_URL="postgres://orders@127.0.0.1:$port/postgres" npm test
