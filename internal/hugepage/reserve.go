package hugepage

import (
	"sync/atomic"
	"time"
)

// Some virtual machines hand their free large pages back to the host. Getting one again then takes
// about 5 ms instead of 0.2 ms, while scattered small pages are still at hand.
const (
	slowPage   = 2 * time.Millisecond
	pagesTried = 8
	smallPool  = 192 << 20 // how much to expect of those small pages
)

var areSlow atomic.Bool

// Reserve asks for large pages on a range of the heap, which later allocations get once it is
// collected. If the first few come slowly, it leaves the start of the range to small pages.
func Reserve(bytes int) {
	areSlow.Store(false)
	data := Make[byte](bytes)
	for at := size; at <= pagesTried*size && at < bytes; at += size {
		start := time.Now()
		data[at] = 0
		if time.Since(start) > slowPage {
			areSlow.Store(true)
			adviseAgainst(data[:min(bytes, smallPool)])
			return
		}
	}
}

// areWorthwhile reports whether a slice of so many bytes should have large pages.
func areWorthwhile(bytes int) bool {
	return bytes >= smallPool/4 || bytes >= size && !areSlow.Load()
}
