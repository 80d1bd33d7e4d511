#!/usr/bin/env bash
# Starts a standalone Flink cluster with two task managers and Beam's job server, and runs the TestFlink
# tests on it. With --large it runs the TestLargeOnFlink tests instead, which take some minutes and 10 GB.
# Needs Go, JDK 17 and Maven, which fetches the servers.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/jvm.sh

case "${1:-}" in
"") tests='^TestFlink' ;;
--large) tests='^TestLargeOnFlink' ;;
*) echo "usage: $0 [--large]" >&2 && exit 2 ;;
esac
isolate scripts/flink "$@"

start_java job-manager -Xmx1g org.apache.flink.runtime.entrypoint.StandaloneSessionClusterEntrypoint --configDir scripts/flink
for name in tasks-1 tasks-2; do
	start_java "$name" -Xmx512m -XX:MaxDirectMemorySize=256m org.apache.flink.runtime.taskexecutor.TaskManagerRunner --configDir scripts/flink
done
port=${AUGMATCH_FLINK_PORT:-18099}
start_job_server "$port" scripts/flink/JobServer.java --flink-master localhost:18081
for name in tasks-1 tasks-2; do
	await "$name" 'Successful registration at resource manager'
done

export AUGMATCH_FLINK_ENDPOINT=127.0.0.1:$port AUGMATCH_FLINK_REST=http://127.0.0.1:18081
run_tests "$tests"
