package driver

import (
	"cmp"
	"hash/fnv"
	"slices"

	"example.com/augmatch/internal/kernel/mix"
	"example.com/augmatch/internal/store/names"
)

// drawLots numbers each side's vertices anew, by the seed and their names. A solve breaks its ties
// by these numbers alone. It returns each vertex's new id.
func (s *solve) drawLots() (order []int32) {
	d := s.result.names
	type lot struct {
		side   names.Side
		number uint64
		vertex int32
	}
	lots := make([]lot, d.Len())
	hash := fnv.New64a()
	var name []byte
	for v := range lots {
		name = d.Append(name[:0], int32(v))
		hash.Reset()
		hash.Write(name)
		lots[v] = lot{d.Sides[v], mix.Hash(mix.Hash(0, s.Seed), hash.Sum64()), int32(v)}
	}
	slices.SortFunc(lots, func(a, b lot) int { return cmp.Or(cmp.Compare(a.side, b.side), cmp.Compare(a.number, b.number)) })

	order = make([]int32, len(lots))
	drawn := &names.Dictionary{Texts: d.Texts}
	for id, lot := range lots {
		order[lot.vertex] = int32(id)
		drawn.Add(lot.side, d.Tokens[lot.vertex])
	}
	s.result.names = drawn

	if s.computed != nil && s.computed.points.Row != nil {
		rows := s.computed.points.Row
		s.computed.points.Row = make([]int32, len(rows))
		for v, row := range rows {
			s.computed.points.Row[order[v]] = row
		}
	}
	return order
}
