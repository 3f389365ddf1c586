#!/usr/bin/env bash
# A real ntfy and a real mail server, from which the tests read messages as their receivers would.
set -euo pipefail
cd "$(dirname "$0")/../.."

PATH="$PWD/.cache/channels/bin:$PATH"
command -v ntfy >/dev/null && command -v mailpit >/dev/null && exit
command -v micromamba >/dev/null || { echo "Install micromamba first, or put ntfy and mailpit on the PATH." >&2; exit 1; }
micromamba create --yes --quiet --prefix "$PWD/.cache/channels" --channel conda-forge ntfy mailpit
