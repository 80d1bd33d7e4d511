package driver

import (
	"context"
	"fmt"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/results"
	"example.com/augmatch/internal/kernel/radix"
	"example.com/augmatch/internal/store/names"
)

// startPairs is an earlier matching, held until the graph's names are known. Only its own names are
// indexed, since the graph's may not fit in memory.
type startPairs struct {
	texts names.Table
	ends  []uint64 // a name's token, and below it the end's place: two for each pair, the source first
	lines []int64  // by pair

	dropped int64 // the memory of pairs that did not fit
}

func endKey(token names.Token, place int) uint64 { return uint64(uint32(token))<<32 | uint64(place) }

func (p *startPairs) add(source, target []byte, line int64) {
	for _, name := range [2][]byte{source, target} {
		p.ends = append(p.ends, endKey(p.texts.Token(name), len(p.ends)))
	}
	p.lines = append(p.lines, line)
}

// memory allows for the lists' growth, their sorting, and the vertices that the ends turn into.
func (p *startPairs) memory() int64 {
	const bytesPerEnd, bytesPerText = 28, 48
	return p.dropped + int64(bytesPerEnd*len(p.ends)+bytesPerText*len(p.texts.End)+2*len(p.texts.Data))
}

// vertices returns the vertex at each place, or names.Unknown.
func (p *startPairs) vertices(d *names.Dictionary, targets names.Side) ([]int32, error) {
	radix.SortByHighHalf(p.ends)
	sideAt := [2]names.Side{names.Left, targets}
	vertices := slices.Repeat([]int32{names.Unknown}, len(p.ends))
	var name []byte
	for v, side := range d.Sides {
		name = d.Append(name[:0], int32(v))
		token, found := p.texts.Find(name)
		if !found {
			continue
		}
		at, _ := slices.BinarySearch(p.ends, endKey(token, 0))
		for ; at < len(p.ends) && p.ends[at]>>32 == uint64(uint32(token)); at++ {
			if place := uint32(p.ends[at]); sideAt[place%2] == side {
				vertices[place] = int32(v)
			}
		}
	}
	return vertices, d.Err()
}

// loadStart reads a start file, before the long work of reading the graph.
func (s *solve) loadStart(ctx context.Context) error {
	if s.StartPairs != nil {
		s.Start = "StartPairs" // for messages
		for i, pair := range s.StartPairs {
			s.addToStart([]byte(pair.Source), []byte(pair.Target), int64(i+1))
		}
		return nil
	}
	if !s.startsFromPairs() {
		return nil
	}
	return results.VisitPairs(ctx, s.Start, func(rows []results.PairRow) error {
		for _, row := range rows {
			s.addToStart(row.Source, row.Target, row.Line)
		}
		return nil
	})
}

// addToStart only counts the pairs once they do not fit.
func (s *solve) addToStart(source, target []byte, line int64) {
	const mostBytesBeyond = 1 << 20
	before := s.start.memory()
	s.start.add(source, target, line)
	after := s.start.memory()
	if !s.held.Add(s.Start, after-before) && after-s.start.dropped > mostBytesBeyond {
		s.start = startPairs{dropped: after}
	}
}

// readStart turns the start's pairs into mates, dropping those with a vertex that is gone, and those that a rule has taken.
func (s *solve) readStart(bipartite bool) ([]int32, error) {
	targets := names.Left
	if bipartite {
		targets = names.Right
	}
	d := s.result.names
	vertices, err := s.start.vertices(d, targets)
	if err != nil {
		return nil, err
	}

	mate := slices.Repeat([]int32{graph.Free}, d.Len())
	for i, line := range s.start.lines {
		switch u, v := vertices[2*i], vertices[2*i+1]; {
		case u == names.Unknown || v == names.Unknown || u == v || !s.isOpen(u, v):
			s.result.Summary.DroppedPairs++
		case mate[u] != graph.Free || mate[v] != graph.Free:
			return nil, input.At(s.Start, line, fmt.Errorf("%q or %q is matched twice", d.Append(nil, u), d.Append(nil, v)))
		default:
			mate[u], mate[v] = v, u
		}
	}
	s.start = startPairs{}
	return mate, nil
}
