package memory

import (
	"runtime/debug"
	"slices"
	"sync"
)

// limits are those in force. The collector's own is one for the whole process.
var limits struct {
	sync.Mutex
	held     []int64
	original int64
}

// Keep has the garbage collector keep the process within so many bytes, until release is called.
// It never loosens a limit that the program or GOMEMLIMIT has set. 0 is no limit.
func Keep(bytes int64) (release func()) {
	if bytes == 0 {
		return func() {}
	}
	heap := max(bytes-bytes/32-Overhead, Overhead/4)
	limits.Lock()
	defer limits.Unlock()
	if len(limits.held) == 0 {
		limits.original = debug.SetMemoryLimit(-1)
	}
	limits.held = append(limits.held, heap)
	apply()

	return func() {
		limits.Lock()
		defer limits.Unlock()
		at := slices.Index(limits.held, heap)
		limits.held = slices.Delete(limits.held, at, at+1)
		apply()
	}
}

func apply() {
	tightest := limits.original
	for _, limit := range limits.held {
		tightest = min(tightest, limit)
	}
	debug.SetMemoryLimit(tightest)
}
