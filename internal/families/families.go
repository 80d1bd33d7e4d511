// Package families generates benchmark graphs, each hard in its own way.
//
// A family is a function from a slot to an edge or to nothing. The slots are visited in a
// pseudo-random order and the vertices renamed by another, so the rows come shuffled although
// none is stored. Only geometric and linkage keep anything by vertex.
package families

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"iter"
	"math"
	"math/bits"
	"slices"
	"strconv"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/mix"
)

// Names lists the families.
var Names = []string{"uniform", "ties", "product", "social", "geometric", "mesh", "paths", "cycles"}

// Spec chooses a graph. Edges is approximate, and rows may repeat a pair.
type Spec struct {
	Family   string
	Vertices int64
	Edges    int64
	Seed     uint64
}

// family gives the edge in a slot, or weight 0 for none.
type family struct {
	slots int64
	edge  func(slot int64) (u, v, w int64)
}

// draws is a stream of random numbers that belongs to one slot or vertex.
type draws struct{ state uint64 }

func (s Spec) draws(purpose uint64, index int64) draws {
	return draws{mix.Hash(mix.Hash(s.Seed, purpose), uint64(index))}
}

func (d *draws) next() uint64 {
	d.state++
	return mix.Hash(0, d.state)
}

func (d *draws) below(n int64) int64 {
	high, _ := bits.Mul64(d.next(), uint64(n))
	return int64(high)
}

func (d *draws) fraction() float64 { return float64(d.next()>>11) / (1 << 53) }

// The purposes of draws.
const (
	forSlot = iota
	forVertex
	forOrder
	forNames
)

// shuffle is a permutation of [0, size): a Feistel network, applied until it lands in range.
type shuffle struct {
	size, key uint64
	half      int
}

func (s Spec) shuffle(purpose uint64, size int64) shuffle {
	return shuffle{uint64(size), mix.Hash(s.Seed, purpose), (bits.Len64(uint64(size)) + 1) / 2}
}

func (p shuffle) at(index int64) int64 {
	x, mask := uint64(index), uint64(1)<<p.half-1
	for {
		left, right := x>>p.half, x&mask
		for round := range uint64(4) {
			left, right = right, left^mix.Hash(p.key+round, right)&mask
		}
		if x = left<<p.half | right; x < p.size {
			return int64(x)
		}
	}
}

// Validate reports a spec that names no graph.
func (s Spec) Validate() error {
	switch {
	case builders[s.Family] == nil:
		return fmt.Errorf("the family %q is not one of %v", s.Family, slices.Concat(Names, Shapes))
	case s.Vertices < 4 || s.Vertices > math.MaxInt32:
		return fmt.Errorf("--vertices must lie between 4 and %d", math.MaxInt32)
	case s.Edges < 0 || s.Edges > 1<<50:
		return fmt.Errorf("--edges must lie between 0 and %d", int64(1<<50))
	}
	return nil
}

// Rows yields the edges of a valid spec.
func (s Spec) Rows() iter.Seq[graph.Edge] {
	return func(yield func(graph.Edge) bool) {
		f := builders[s.Family](s)
		order, name := s.shuffle(forOrder, f.slots), s.shuffle(forNames, s.Vertices)
		for i := range f.slots {
			if u, v, w := f.edge(order.at(i)); w > 0 && !yield(graph.Edge{U: int32(name.at(u)), V: int32(name.at(v)), W: float64(w)}) {
				return
			}
		}
	}
}

// Write writes the edges of a valid spec as "u v w" lines.
func (s Spec) Write(ctx context.Context, w io.Writer) error {
	out, rows := bufio.NewWriterSize(w, 1<<18), 0
	for e := range s.Rows() {
		line := append(strconv.AppendInt(out.AvailableBuffer(), int64(e.U), 10), ' ')
		line = append(strconv.AppendInt(line, int64(e.V), 10), ' ')
		if _, err := out.Write(append(strconv.AppendInt(line, int64(e.W), 10), '\n')); err != nil {
			return err
		}
		if rows++; rows%(1<<16) == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
	}
	return out.Flush()
}
