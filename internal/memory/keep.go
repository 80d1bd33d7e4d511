package memory

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"slices"
	"sync"
)

// collector shares the garbage collector's one limit between the program and its solves.
var collector struct {
	sync.Mutex
	program  int64   // the limit that the program or GOMEMLIMIT chose
	applied  int64   // the last that was set here; any other is the program's
	solves   []int64 // one for each Keep
	confined int64   // that of Confine, or 0
}

// Keep has the collector hold a solve to a number of bytes beyond what the process uses already,
// until release is called. It never loosens the program's own limit. 0 is no limit.
func Keep(bytes int64) (release func()) {
	if bytes == 0 {
		return func() {}
	}
	limit := inUse() + heapWithin(bytes)
	update(func() { collector.solves = append(collector.solves, limit) })
	return func() {
		update(func() {
			at := slices.Index(collector.solves, limit)
			collector.solves = slices.Delete(collector.solves, at, at+1)
		})
	}
}

// Confine is Keep for the whole process, which must do nothing but solve: the command, or a worker.
// It does nothing where a limit is held already, as for a worker inside its driver's process.
func Confine(bytes int64) (release func()) {
	release = func() {}
	if bytes == 0 {
		return release
	}
	update(func() {
		if collector.confined == 0 && len(collector.solves) == 0 {
			collector.confined = heapWithin(bytes)
			release = func() { update(func() { collector.confined = 0 }) }
		}
	})
	return release
}

// Collect forces a collection if the process is confined, and may have much garbage. Elsewhere it would mark a host's whole heap.
func Collect() {
	collector.Lock()
	limit := collector.confined
	collector.Unlock()
	if limit > 0 && metric("/memory/classes/heap/objects:bytes") > limit/4 {
		runtime.GC()
	}
}

// update changes the limits that are held, and applies the result.
func update(change func()) {
	collector.Lock()
	defer collector.Unlock()
	if current := debug.SetMemoryLimit(-1); current != collector.applied {
		collector.program = current
	}
	change()

	limit := collector.program
	if collector.confined > 0 {
		limit = min(limit, collector.confined)
	}
	if len(collector.solves) > 0 {
		limit = min(limit, slices.Max(collector.solves)) // a small solve must not starve a large one
	}
	debug.SetMemoryLimit(limit)
	collector.applied = limit
}

func heapWithin(bytes int64) int64 { return max(bytes-bytes/32-Overhead, Overhead/4) }

// inUse returns what counts against the collector's limit, less the free pages.
func inUse() int64 {
	free := metric("/memory/classes/heap/free:bytes") + metric("/memory/classes/heap/released:bytes")
	return metric("/memory/classes/total:bytes") - free
}

func metric(name string) int64 {
	samples := []metrics.Sample{{Name: name}}
	metrics.Read(samples)
	return int64(samples[0].Value.Uint64())
}
