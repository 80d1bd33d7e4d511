package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// A solve is hundreds of short loops, and waking a core can take as long as one of them. So nobody
// sleeps at once: a helper lingers for the next loop, and the caller for its helpers.

// patience is how often a goroutine yields before it gives up, which takes about 0.2 ms.
const patience = 1500

// A helper lingers in the mailbox of its worker number. That holds nil, awaited, or the next loop.
var (
	mailboxes [32]atomic.Pointer[loop]
	awaited   = new(loop)
)

type loop struct {
	count int
	do    func(worker, index int)

	next, done atomic.Int64
	finished   sync.Mutex // held until the last index is done, so a helper that comes too late is not waited for
}

func (l *loop) run(workers int) {
	l.finished.Lock()
	for worker := 1; worker < workers; worker++ {
		if worker >= len(mailboxes) || !mailboxes[worker].CompareAndSwap(awaited, l) {
			go help(l, worker)
		}
	}
	l.work(0)
	linger(func() bool { return int(l.done.Load()) == l.count })
	l.finished.Lock()
}

func (l *loop) work(worker int) {
	done := 0
	for i := int(l.next.Add(1)) - 1; i < l.count; i = int(l.next.Add(1)) - 1 {
		l.do(worker, i)
		done++
	}
	if done > 0 && int(l.done.Add(int64(done))) == l.count {
		l.finished.Unlock()
	}
}

// help joins a loop, and then each that follows soon.
func help(l *loop, worker int) {
	for l != awaited {
		l.work(worker)
		if worker >= min(len(mailboxes), Workers()) || !mailboxes[worker].CompareAndSwap(nil, awaited) {
			return
		}
		linger(func() bool { return mailboxes[worker].Load() != awaited })
		l = mailboxes[worker].Swap(nil)
	}
}

func linger(isOver func() bool) {
	for tries := 0; tries < patience && !isOver(); tries++ {
		runtime.Gosched()
	}
}
