#!/bin/sh
# Runs a go command, such as `./lean.sh test ./...`, or a program given by its path,
# against a copy of Beam that has no Google Cloud clients and whose Prism listens
# on localhost alone. Beam's worker harness imports those clients for every runner,
# and they are most of what a plain build downloads and compiles.
set -eu
cd "$(dirname "$0")"

beam=github.com/apache/beam/sdks/v2
go mod download $beam
source=$(go list -m -f '{{.Dir}}' $beam)
# The folder is always the same, so that Go's build cache serves the next run.
lean=${XDG_CACHE_HOME:-$HOME/.cache}/optgen-beam/${source##*@}-$(cksum <lean.sh | cut -d' ' -f1)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

edit() {
	sed "$2" "$source/go/pkg/beam/$1" >"$work/beam/go/pkg/beam/$1"
	if cmp -s "$source/go/pkg/beam/$1" "$work/beam/go/pkg/beam/$1"; then
		echo "lean.sh: Beam's $1 has changed, and $2 no longer applies" >&2
		exit 1
	fi
}

if [ ! -d "$lean" ]; then
	mkdir -p "$work/beam" "${lean%/*}"
	cp -R "$source/go" "$source/go.mod" "$work/beam"
	chmod -R u+w "$work/beam"
	edit core/runtime/harness/init/init.go '/filesystem\/gcs"/d'
	edit core/runtime/harness/harness.go '/go\/profiler"/d; /"os"/d; /Getenv("CLOUD_PROF_JOB_NAME")/,/^	}/d'
	edit runners/prism/internal/jobservices/server.go 's/Sprintf(":%d", port)/Sprintf("localhost:%d", port)/'
	mv "$work/beam" "$lean"
fi

export GOWORK="$work/go.work"
go work init "$PWD"
go work edit -replace "$beam=$lean"
# This Prism stays on loopback even where there are no network namespaces.
unshare -Urn true 2>/dev/null || export PRISM_UNCONFINED=1
case $1 in
*/*) "$@" ;;
*) go "$@" ;;
esac
