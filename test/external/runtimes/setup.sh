#!/usr/bin/env bash
# Installs the runtimes that `npm ci` doesn't: Chromium from Debian (needs root), and Node from conda-forge.
set -euo pipefail
cd "$(dirname "$0")"

if ! command -v "${CHROMIUM:-chromium}" >/dev/null; then
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends chromium
fi

for major in 20 26; do
  given="NODE_$major"
  prefix="$PWD/node_modules/.cache/node-$major"
  if [ -n "${!given:-}" ] || [[ "$(node --version)" == "v$major."* ]] || [ -x "$prefix/bin/node" ]; then continue; fi
  if ! command -v micromamba >/dev/null; then
    echo "Node $major is missing: install micromamba, or set $given to the path of its binary." >&2
    exit 1
  fi
  micromamba create --quiet --yes --prefix "$prefix" --channel conda-forge "nodejs=$major"
done
