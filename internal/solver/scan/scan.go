// Package scan measures edges against a dual solution, and collects each vertex's offers to the core.
//
// A vertex offers the edges that the dual covers worst, and a few at random, because everyone's
// best edges may lead to the same few vertices. Scans of different edges can be merged by ranges of
// vertices, side by side, and the outcome is that of one scan of them all.
package scan

import (
	"math"
	"sync"
	"sync/atomic"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/exactsum"
	"example.com/augmatch/internal/kernel/parallel"
)

// Dual is what a scan measures edges against.
type Dual interface {
	Quotas() Quotas
	// Measure offers the edges to a lane, and notes there by how much they are uncovered.
	// Goroutines call it at once, each with a lane of its own.
	Measure(edges []graph.Edge, lane *Lane)
	// Query takes the place of Measure where the edges are computed.
	Query() Query
}

// Quotas says how many edges each vertex offers.
type Quotas struct {
	Best, Random []int32 // by vertex; Random may be empty
	MayRepeat    bool    // a pair may come twice, and then its heaviest edge counts
}

// Sum adds up a quota.
func Sum(quota []int32) (sum int) {
	for _, count := range quota {
		sum += int(count)
	}
	return sum
}

// Totals is what a scan finds beside the offers.
type Totals struct {
	Kept       []graph.Edge // offered whatever their rank
	Excess     exactsum.Sum // what the edges have beyond their covers
	Augmenting int64        // edges that are no pairs, and that a bound on the number of pairs does not cover
}

func (t *Totals) add(other Totals) {
	t.Kept = append(t.Kept, other.Kept...)
	t.Excess.AddSum(other.Excess, 1)
	t.Augmenting += other.Augmenting
}

// Lane is where a goroutine puts what it finds.
type Lane struct {
	Best, Random *Offers
	Totals
	shortfall []atomic.Uint64 // float bits, which order as non-negative floats do
	scratch   []float64
	scratchOf *Search
}

func (l *Lane) drop() {
	l.Best.drop()
	l.Random.drop()
}

// NoteShortfall raises a vertex's shortfall to an excess, which is positive.
func (l *Lane) NoteShortfall(v int32, excess float64) {
	at := &l.shortfall[v]
	for raised := math.Float64bits(excess); ; {
		if old := at.Load(); old >= raised || at.CompareAndSwap(old, raised) {
			return
		}
	}
}

// Scan is one pass over some edges. Goroutines may call Add at once.
type Scan struct {
	dual      Dual
	quotas    Quotas
	shortfall []atomic.Uint64

	// Among few vertices, goroutines that shared their offers would spend most of their time
	// passing cache lines back and forth. So each has its own while those are small.
	isShared bool

	mu          sync.Mutex
	lanes, idle []*Lane
}

// mostPrivate is the most offers that one goroutine keeps to itself.
const mostPrivate = 1 << 19

// New starts a scan.
func New(dual Dual) *Scan {
	q := dual.Quotas()
	return &Scan{dual: dual, quotas: q, shortfall: make([]atomic.Uint64, len(q.Best)), isShared: Sum(q.Best)+Sum(q.Random) > mostPrivate}
}

// Edges scans edges that are in memory.
func Edges(dual Dual, edges []graph.Edge) Result {
	s := New(dual)
	parallel.Ranges(len(edges), 1<<16, func(lo, hi int) { s.Add(edges[lo:hi]) })
	return s.Result()
}

// Add reads edges.
func (s *Scan) Add(edges []graph.Edge) {
	s.inLane(func(lane *Lane) { s.dual.Measure(edges, lane) })
}

func (s *Scan) inLane(do func(*Lane)) {
	lane := s.takeLane()
	do(lane)

	s.mu.Lock()
	defer s.mu.Unlock()
	s.idle = append(s.idle, lane)
}

func (s *Scan) takeLane() *Lane {
	s.mu.Lock()
	defer s.mu.Unlock()
	if last := len(s.idle) - 1; last >= 0 {
		lane := s.idle[last]
		s.idle = s.idle[:last]
		return lane
	}

	lane := &Lane{shortfall: s.shortfall}
	if s.isShared && len(s.lanes) > 0 {
		lane.Best, lane.Random = s.lanes[0].Best, s.lanes[0].Random
	} else {
		lane.Best = newOffers(s.quotas.Best, s.isShared, s.quotas.MayRepeat)
		lane.Random = newOffers(s.quotas.Random, s.isShared, s.quotas.MayRepeat)
	}
	s.lanes = append(s.lanes, lane)
	return lane
}

// join returns one lane with what all have found. No goroutine may be adding.
func (s *Scan) join() *Lane {
	if len(s.lanes) == 0 {
		s.takeLane()
	}
	first := s.lanes[0]
	for _, other := range s.lanes[1:] {
		first.add(other.Totals)
		if !s.isShared {
			absorb(first.Best, other.Best)
			absorb(first.Random, other.Random)
			other.drop()
		}
	}
	s.lanes, s.idle = s.lanes[:1], []*Lane{first}
	return first
}

func absorb(into, from *Offers) {
	parallel.Ranges(len(from.heaps), 1<<10, func(lo, hi int) {
		for v := lo; v < hi; v++ {
			into.take(from.of(v))
		}
	})
}
