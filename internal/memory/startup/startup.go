// Package startup speeds up the start of the command, most of which goes into initialising its
// libraries on one core. It imports so little that it is initialised before them.
package startup

import (
	"os"
	"slices"
	"strings"

	"example.com/augmatch/internal/memory"
)

// The collections that would run meanwhile take a sixth of that time and free next to nothing. The
// collector waits for the heap to double, and these bytes are never touched, so they take no memory.
var ballast = make([]byte, 16<<20) //nolint:unused // only the collector reads it

// Another core meanwhile does what a solve would do first. A wrong guess costs only time.
func init() {
	if isPlainSolve(os.Args) {
		go func() { memory.Prepare(sizeOfFiles(os.Args[2:])) }()
	}
}

// isPlainSolve reports whether the arguments are those of a solve in this process, with no limit.
func isPlainSolve(args []string) bool {
	return len(args) > 2 && args[1] == "solve" && !slices.ContainsFunc(args, func(arg string) bool {
		return strings.HasPrefix(arg, "--memory") || strings.HasPrefix(arg, "--runner")
	})
}

// sizeOfFiles adds up the files that the arguments name before the first flag.
func sizeOfFiles(args []string) (size int64) {
	for _, arg := range args {
		info, err := os.Stat(arg)
		if err != nil || !info.Mode().IsRegular() {
			break
		}
		size += info.Size()
	}
	return size
}

// End lets the collector go by the real heap.
func End() { ballast = nil }
