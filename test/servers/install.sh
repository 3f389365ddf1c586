#!/usr/bin/env bash
# Fetches Apache Kafka and Apicurio's schema registry into .cache, for the tests and the benchmarks. It needs Maven.
set -euo pipefail
cd "$(dirname "$0")/../.."

if ! cmp -s test/servers/pom.xml .cache/kafka/pom.xml; then
  rm -rf .cache/kafka
  mvn --quiet --batch-mode --file test/servers/pom.xml dependency:copy-dependencies -DoutputDirectory="$PWD/.cache/kafka"
  cp test/servers/pom.xml .cache/kafka/
fi

apicurio=2.3.1.Final
if [ ! -f ".cache/apicurio/apicurio-registry-app-$apicurio-runner.jar" ]; then
  rm -rf .cache/apicurio .cache/apicurio.part
  mvn --quiet --batch-mode --file test/servers/pom.xml dependency:copy -DoutputDirectory="$PWD/.cache/apicurio.part" \
    -Dartifact="io.apicurio:apicurio-registry-app:$apicurio:tar.gz:all"
  (cd .cache/apicurio.part && tar -xzf ./*.tar.gz && rm ./*.tar.gz)
  mv .cache/apicurio.part .cache/apicurio
fi
