#!/usr/bin/env bash
# Runs the TestFlink tests against Beam's Flink job server with embedded Flink.
# With --large it runs the TestLargeOnFlink tests instead, which take some minutes and 10 GB.
# Needs Go, JDK 17 and Maven, which fetches the server.
set -euo pipefail
cd "$(dirname "$0")/.."

if [[ "${1:-}" != --inside ]]; then
	case "${1:-}" in
	"") tests='^TestFlink' ;;
	--large) tests='^TestLargeOnFlink' ;;
	*) echo "usage: $0 [--large]" >&2 && exit 2 ;;
	esac
	scratch=$(mktemp -d)
	trap 'rm -rf "$scratch"' EXIT
	mvn --batch-mode --quiet --file scripts/flink/pom.xml dependency:build-classpath -Dmdep.outputFile="$scratch/classpath"
	go test -run '^$' ./cmd/augmatch ./transforms >/dev/null # fetches and builds while there is a network

	# The job server listens on every interface whatever it is told, without authentication.
	# So where the system allows, it runs in a network namespace that has only loopback.
	if unshare --map-root-user --net ip link set lo up 2>/dev/null; then
		unshare --map-root-user --net sh -c 'ip link set lo up && exec bash "$@"' sh scripts/test-flink.sh --inside "$scratch" "$tests"
	else
		echo "no network namespace is available: the job server's ports are open while the tests run" >&2
		bash scripts/test-flink.sh --inside "$scratch" "$tests"
	fi
	exit
fi

scratch=$2
tests=$3
port=${AUGMATCH_FLINK_PORT:-18099}
# Flink looks up the machine's own name, which must lead to loopback.
echo "127.0.0.1 localhost $(hostname)" >"$scratch/hosts"
java -Djava.io.tmpdir="$scratch" -Djdk.net.hosts.file="$scratch/hosts" -cp "$(cat "$scratch/classpath")" \
	org.apache.beam.runners.flink.FlinkJobServerDriver --flink-master '[local]' \
	--job-host 127.0.0.1 --job-port "$port" --artifact-port 0 --expansion-port 0 \
	--artifacts-dir "$scratch/artifacts" >"$scratch/log" 2>&1 &
server=$!
trap 'kill "$server" 2>/dev/null; wait "$server" 2>/dev/null || true' EXIT

for _ in {1..120}; do
	grep -qs 'JobService started' "$scratch/log" && break
	kill -0 "$server" 2>/dev/null || break
	sleep 0.5
done
if ! grep -qs 'JobService started' "$scratch/log" ||
	! AUGMATCH_FLINK_ENDPOINT="127.0.0.1:$port" go test -v -count=1 -p 1 -timeout 60m -run "$tests" ./cmd/augmatch ./transforms; then
	echo "the end of the job server's log:" >&2
	tail -n 40 "$scratch/log" >&2
	exit 1
fi
if [[ -r /proc/$server/status ]]; then
	awk '/^VmHWM:/ { printf "peak memory of the job server and Flink: %.0f MB\n", $2 / 1024 }' "/proc/$server/status"
fi
