package parallel

import (
	"runtime"
	"sync/atomic"
	"time"
)

// Waking a sleeping core can take longer than a short loop, above all in a virtual machine. So a
// goroutine polls for a moment before it sleeps or ends, as OpenMP's threads do.
const patience = 3 * time.Millisecond

var (
	// lingering counts the helpers that wait for a loop, less the loops that are on their way to them.
	lingering atomic.Int64
	handed    = make(chan *loop, 1024)
)

// summon has one more goroutine work on a loop.
func summon(l *loop) {
	if takeLingerer() {
		handed <- l
		return
	}
	go help(l)
}

func takeLingerer() bool {
	for {
		count := lingering.Load()
		if count == 0 {
			return false
		}
		if lingering.CompareAndSwap(count, count-1) {
			return true
		}
	}
}

func help(l *loop) {
	for ; l != nil; l = linger() {
		l.work(int(l.helpers.Add(1)))
	}
}

// linger returns the next loop, or nil if none comes soon.
func linger() (next *loop) {
	if lingering.Load() >= int64(Workers()-1) {
		return nil
	}
	lingering.Add(1)
	poll(func() bool {
		select {
		case next = <-handed:
		default:
		}
		return next != nil
	})
	if next != nil || takeLingerer() {
		return next
	}
	return <-handed
}

// poll returns once something is ready or patience ends. Any other work comes first.
func poll(ready func() bool) {
	for start := time.Now(); !ready() && time.Since(start) < patience; {
		runtime.Gosched()
		yieldCore()
	}
}
