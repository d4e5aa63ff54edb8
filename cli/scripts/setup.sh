#!/usr/bin/env bash
# Installs Chromium from Debian (needs root), for the tests of the graph page.
set -euo pipefail

command -v "${CHROMIUM:-chromium}" >/dev/null && exit
apt-get update -qq
DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends chromium
