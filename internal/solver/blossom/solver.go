package blossom

import (
	"context"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/interrupt"
	"example.com/augmatch/internal/kernel/sieve"
)

// A label is also the rate at which the prices under it change.
const (
	outer      int8 = -1
	unlabelled int8 = 0
	inner      int8 = 1
)

const none int32 = -1

// hubDegree is the degree from which a vertex keeps a heap, as a blossom does, so that
// leaving a tree does not cost it a scan.
const hubDegree = 64

// link is an edge seen from a blossom. A free blossom's match has no outside, and its
// inside is the exposed vertex.
type link struct{ inside, outside int32 }

func (l link) reversed() link { return link{l.outside, l.inside} }

// vertex fills one line of the cache. The vertices of a top-level blossom form a group, named
// after one of them, and the group's fields are that vertex's.
type vertex struct {
	y                int64 // the price is y + the group's offset + its label × the time
	firstArc, endArc uint32
	group            int32

	// The group's.
	heap        int32 // an index in heaps, or none
	offset      int64
	match, pred link   // pred joins an inner group to its parent
	top         int32  // the blossom: a vertex, or n + an index in blossoms
	tree        int32  // the root vertex
	seen        uint32 // marks the search for a common ancestor
	label       int8
}

type blossom struct {
	children    []int32 // an odd cycle
	links       []link  // links[i] leads from children[i] to the next child
	z           int64   // at top level, the value is z − 2·shift(group)
	group, size int32
}

type arc struct {
	to int32
	w  int64
}

// Solver holds the memory of a solve. The zero value is ready for use.
type Solver struct {
	stop      *interrupt.Flag // a loop that sees it leaves its work unfinished
	grid      grid
	unbounded bool // prices may fall below zero
	now       int64
	start     []uint32
	arcs      []arc
	vertices  []vertex
	blossoms  []blossom
	spare     []int32 // unused blossoms
	queue     eventQueue
	heaps     heapPool
	trees     treeLists
	roots     int
	searches  uint32
	handled   int // events

	// Scratch.
	stack, members, pending, ends []int32
	next                          [2][]uint32
	firstPrices                   []int64
	firstMates                    []int32
}

// solve loads a graph and runs the primal-dual method from the start.
func (s *Solver) solve(ctx context.Context, n int, edges []graph.Edge, g grid, bonus int64, start Start) error {
	s.grid = g
	s.index(n, edges, bonus)
	s.reset(n)
	if err := ctx.Err(); err != nil {
		return err
	}
	s.warmStart(start)
	return s.run(ctx)
}

func (s *Solver) arcsOf(v int32) []arc       { return s.arcs[s.vertices[v].firstArc:s.vertices[v].endArc] }
func (s *Solver) groupOf(v int32) int32      { return s.vertices[v].group }
func (s *Solver) isVertex(b int32) bool      { return int(b) < len(s.vertices) }
func (s *Solver) blossomAt(b int32) *blossom { return &s.blossoms[int(b)-len(s.vertices)] }

func (s *Solver) needsHeap(g int32) bool {
	return !s.isVertex(s.vertices[g].top) || len(s.arcsOf(g)) >= hubDegree
}

// shift is what a group adds to its vertices' stored prices.
func (s *Solver) shift(g int32) int64 {
	return s.vertices[g].offset + int64(s.vertices[g].label)*s.now
}

func (s *Solver) price(v int32) int64 { return s.vertices[v].y + s.shift(s.groupOf(v)) }

func (s *Solver) setLabel(g int32, label int8) {
	group := &s.vertices[g]
	group.offset += int64(group.label-label) * s.now
	group.label = label
}

// appendVertices appends the vertices of blossom b.
func (s *Solver) appendVertices(list []int32, b int32) []int32 {
	if s.isVertex(b) {
		return append(list, b)
	}
	s.stack = append(s.stack[:0], b)
	stack := s.stack
	for len(stack) > 0 {
		b, stack = stack[len(stack)-1], stack[:len(stack)-1]
		for _, child := range s.blossomAt(b).children {
			if s.isVertex(child) {
				list = append(list, child)
			} else {
				stack = append(stack, child)
			}
		}
	}
	s.stack = stack
	return list
}

// appendMembers is appendVertices for the blossom that is a whole group. It lists a large one in
// rising order, so that a scan of its edges runs through memory.
func (s *Solver) appendMembers(list []int32, g int32) []int32 {
	top := s.vertices[g].top
	if size := int(s.sizeOf(top)); size < max(64, len(s.vertices)/32) {
		return s.appendVertices(list, top)
	}
	count := len(list)
	list = slices.Grow(list, int(s.sizeOf(top))+1)
	list = list[:cap(list)]
	for v := range s.vertices {
		list[count] = int32(v)
		count += int(sieve.Bit(s.vertices[v].group == g))
	}
	return list[:count]
}
