package assign

import "sync"

// lane is where a goroutine puts the offers that it finds.
type lane struct{ best, random *offers }

// lanes gives each goroutine a lane of its own while those are small. Among few vertices, goroutines
// that shared one would spend most of their time passing its cache lines back and forth.
type lanes struct {
	best, random []int32 // the quotas
	isShared     bool

	mu   sync.Mutex
	idle []lane
}

// mostPrivate is the most offers that a lane of one goroutine holds.
const mostPrivate = 1 << 19

func newLanes(best, random []int32) *lanes {
	return &lanes{best: best, random: random, isShared: sumOf(best)+sumOf(random) > mostPrivate}
}

func sumOf(quota []int32) (sum int) {
	for _, count := range quota {
		sum += int(count)
	}
	return sum
}

// take returns a lane, which the caller must give back.
func (l *lanes) take() lane {
	l.mu.Lock()
	defer l.mu.Unlock()
	if len(l.idle) == 0 {
		l.idle = append(l.idle, lane{newOffers(l.best, l.isShared), newOffers(l.random, l.isShared)})
	}
	taken := l.idle[len(l.idle)-1]
	if !l.isShared {
		l.idle = l.idle[:len(l.idle)-1]
	}
	return taken
}

func (l *lanes) giveBack(taken lane) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if !l.isShared {
		l.idle = append(l.idle, taken)
	}
}

// join returns one lane with the best of all. No goroutine may be adding.
func (l *lanes) join() lane {
	first := l.take()
	if !l.isShared {
		for _, other := range l.idle {
			first.best.absorb(other.best)
			first.random.absorb(other.random)
		}
	}
	return first
}
