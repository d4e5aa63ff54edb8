#!/usr/bin/env bash
# Installs what `npm ci` doesn't: Chromium, Redis and curl from Debian (needs root), and AWS's Lambda emulator from conda-forge.
set -euo pipefail
cd "$(dirname "$0")"

missing=()
command -v "${CHROMIUM:-chromium}" >/dev/null || missing+=(chromium)
command -v redis-server >/dev/null || missing+=(redis-server)
command -v curl >/dev/null || missing+=(curl)
if [ "${#missing[@]}" != 0 ]; then
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
fi

prefix="$PWD/node_modules/.cache/lambda"
if [ -z "${LAMBDA_EMULATOR:-}" ] && [ ! -x "$prefix/bin/aws-lambda-rie" ]; then
  if ! command -v micromamba >/dev/null; then
    echo "The Lambda emulator is missing: install micromamba, or set LAMBDA_EMULATOR to the path of aws-lambda-rie." >&2
    exit 1
  fi
  micromamba create --quiet --yes --prefix "$prefix" --channel conda-forge aws-lambda-runtime-interface-emulator=1.34
fi
