#!/usr/bin/env bash
# Fails if a public package has changed in a way that could break a user of a release.
# Needs Go and the repository's history; installs apidiff.
set -euo pipefail
cd "$(dirname "$0")/.."

releases=(a309cd7 9a145ba)
apidiff_version=v0.0.0-20260508232706-74f9aab9d74a

tools="${XDG_CACHE_HOME:-$HOME/.cache}/augmatch/apidiff-$apidiff_version"
if [[ ! -x "$tools/apidiff" ]]; then
	GOBIN="$tools" go install "golang.org/x/exp/cmd/apidiff@$apidiff_version"
fi

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
module=$(go list -m)

# Runs apidiff, which names each internal package on stderr, and drops those lines.
apidiff() {
	"$tools/apidiff" -m "$@" 2> >(grep -v '^Ignoring internal package' >&2)
}

# Drops the changes in which a type's internal package has only moved to another folder.
# No user can import that package, so none can tell.
without_moves() {
	awk -v folders="$module/internal/([a-z0-9]+/)*" '{
		line = $0
		gsub(folders, "internal/", line)
		moved = line != $0 && split(line, side, /: changed from | to /) == 3 && side[2] == side[3]
		if (!moved) print
	}'
}

apidiff -w "$scratch/current.api" "$module"

status=0
for release in "${releases[@]}"; do
	mkdir "$scratch/$release"
	git archive "$release" | tar -x -C "$scratch/$release"
	(cd "$scratch/$release" && apidiff -w "$scratch/$release.api" "$module")

	# apidiff exits with 0 whatever it finds, so its output decides.
	changes=$(apidiff -incompatible "$scratch/$release.api" "$scratch/current.api" | without_moves)
	if [[ -n "$changes" ]]; then
		printf 'incompatible with the release at %s:\n%s\n' "$release" "$changes" >&2
		status=1
	fi
done
exit "$status"
