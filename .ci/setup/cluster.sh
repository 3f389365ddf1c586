#!/usr/bin/env bash
# For the cluster tests: Apache Kafka, Redis, Apicurio's schema registry, and two Kafka clients that share no code with Emberline.
set -euo pipefail
cd "$(dirname "$0")/../.."

missing=()
for pair in redis-server:redis-server kcat:kcat openssl:openssl java:default-jre-headless mvn:maven python3:python3-venv; do
  command -v "${pair%:*}" >/dev/null || missing+=("${pair#*:}")
done
if [ ${#missing[@]} -gt 0 ]; then
  declare -F apt_install >/dev/null || { echo "Install these first: ${missing[*]}" >&2; exit 1; }
  apt_install "${missing[@]}"
fi

bash test/servers/install.sh

if ! .cache/confluent/bin/python -c 'import confluent_kafka, fastavro' 2>/dev/null; then
  python3 -m venv .cache/confluent
  .cache/confluent/bin/pip install --quiet --disable-pip-version-check 'confluent-kafka[avro]>=2.8,<3'
fi

# The compose file is resolved, which takes no Docker engine. Debian's Compose is too old for it.
if ! docker compose version >/dev/null 2>&1 && [ ! -x .cache/compose/bin/docker-compose ]; then
  if command -v micromamba >/dev/null; then
    micromamba create --quiet --yes --prefix "$PWD/.cache/compose" --channel conda-forge docker-compose >/dev/null
  else
    echo "The tests of the compose file need Docker Compose 2.24, or micromamba to install it." >&2
  fi
fi
