# shellcheck shell=bash
# What test-flink.sh and test-spark.sh share. They run from the project's root.

# isolate fetches the jars that a folder's pom.xml names, and runs the calling script again with the
# other arguments. Job servers listen on every interface whatever they are told, without
# authentication. So where the system allows, that run has a network of its own with only loopback.
isolate() {
	[[ -z "${AUGMATCH_SCRATCH:-}" ]] || return 0
	local folder=$1
	shift
	AUGMATCH_SCRATCH=$(mktemp -d)
	export AUGMATCH_SCRATCH
	trap 'rm -rf "$AUGMATCH_SCRATCH"' EXIT
	mvn --batch-mode --quiet --file "$folder/pom.xml" dependency:build-classpath -Dmdep.outputFile="$AUGMATCH_SCRATCH/classpath"
	go list -deps -test ./cmd/augmatch >/dev/null # fetches while there is a network
	echo "127.0.0.1 localhost $(hostname)" >"$AUGMATCH_SCRATCH/hosts" # the servers look up the machine's own name

	if unshare --map-root-user --net ip link set lo up 2>/dev/null; then
		unshare --map-root-user --net sh -c 'ip link set lo up && exec bash "$@"' sh "scripts/${0##*/}" "$@"
	else
		echo "no network namespace is available: the servers' ports are open while the tests run" >&2
		bash "scripts/${0##*/}" "$@"
	fi
	exit
}

servers=()

# start_java starts a server, with a name for its log and then java's arguments. It ends with the script.
start_java() {
	local name=$1
	shift
	java -XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:-UsePerfData \
		--add-opens=java.base/{sun.nio.ch,java.{lang,lang.invoke,lang.reflect,net,io,nio,text,time,util,util.concurrent{,.atomic,.locks}}}=ALL-UNNAMED \
		-Djava.io.tmpdir="$AUGMATCH_SCRATCH" -Djdk.net.hosts.file="$AUGMATCH_SCRATCH/hosts" \
		-cp "$(cat "$AUGMATCH_SCRATCH/classpath")" "$@" >"$AUGMATCH_SCRATCH/$name.log" 2>&1 &
	servers+=($!)
	trap 'kill "${servers[@]}" 2>/dev/null; wait' EXIT
}

# start_job_server takes a port, and then java's arguments.
start_job_server() {
	local port=$1
	shift
	start_java job-server -Xmx1g "$@" --job-host 127.0.0.1 --job-port "$port" --artifact-port 0 --expansion-port 0 \
		--artifacts-dir "$AUGMATCH_SCRATCH/artifacts"
	await job-server 'JobService started'
}

# await waits until a server's log holds a text.
await() {
	for _ in {1..360}; do
		grep -qs "$2" "$AUGMATCH_SCRATCH/$1.log" && return
		kill -0 "${servers[@]}" 2>/dev/null || break
		sleep 0.5
	done
	fail
}

# run_tests runs the tests whose names match.
run_tests() {
	go test -v -count=1 -p 1 -timeout 60m -run "$1" ./cmd/augmatch || fail
}

fail() {
	tail -n 20 "$AUGMATCH_SCRATCH"/*.log >&2
	exit 1
}
