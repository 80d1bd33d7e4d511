package verify

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/results"
	"example.com/augmatch/internal/store/names"
)

// proof is a certificate whose form has been checked. Set 0 is a worthless one around everything.
type proof struct {
	vertices []priced // by id
	sets     []set
	order    []int // every set after its parent
}

type priced struct {
	listed bool
	price  float64
	home   int
}

type set struct {
	value, total  float64 // its own, and with all those around it
	parent, depth int
	size          int // vertices within
	chain         int // the top of its heavy path
	line          int64
}

func loadProof(ctx context.Context, path string, bipartite bool, id func(names.Side, string) int32) (*proof, error) {
	rows, err := results.ReadCertificate(ctx, path)
	if err != nil {
		return nil, err
	}
	p, setOf := &proof{sets: make([]set, 1)}, map[string]int{"": 0}
	for _, row := range rows {
		if row.Kind != results.KindSet {
			continue
		}
		if _, known := setOf[row.Name]; known {
			return nil, input.At(path, row.Line, fmt.Errorf("the set %q is listed twice", row.Name))
		}
		setOf[row.Name], p.sets = len(p.sets), append(p.sets, set{value: row.Value, line: row.Line})
	}
	for _, row := range rows {
		if err := p.place(row, setOf, bipartite, id); err != nil {
			return nil, input.At(path, row.Line, err)
		}
	}
	if looped := p.arrange(); looped > 0 {
		return nil, input.At(path, p.sets[looped].line, errors.New("the set's parents go round in a circle"))
	}
	return p, nil
}

func (p *proof) place(row results.Row, setOf map[string]int, bipartite bool, id func(names.Side, string) int32) error {
	parent, known := setOf[row.Parent]
	side := names.Left
	if row.Kind == results.KindRight {
		side = names.Right
	}
	switch {
	case row.Value < 0:
		return errors.New("the value is negative")
	case !known:
		return fmt.Errorf("the parent %q is not a set", row.Parent)
	case row.Kind == results.KindSet:
		p.sets[setOf[row.Name]].parent = parent
		return nil
	case row.Kind != results.Kind(side, bipartite):
		return fmt.Errorf("the kind %q does not fit this graph; use the same --bipartite as for the solve", row.Kind)
	}
	v := int(id(side, row.Name))
	p.vertices = append(p.vertices, make([]priced, max(0, v+1-len(p.vertices)))...)
	if p.vertices[v].listed {
		return fmt.Errorf("%q is listed twice", row.Name)
	}
	p.vertices[v] = priced{true, row.Value, parent}
	p.sets[parent].size++
	return nil
}

// arrange totals the sets and splits their tree into heavy paths. It returns a set that never
// reaches the root, or 0.
func (p *proof) arrange() int {
	children := make([][]int, len(p.sets))
	for s := 1; s < len(p.sets); s++ {
		children[p.sets[s].parent] = append(children[p.sets[s].parent], s)
	}
	p.order = []int{0}
	for i := 0; i < len(p.order); i++ {
		parent := p.sets[p.order[i]]
		for _, s := range children[p.order[i]] {
			p.sets[s].depth, p.sets[s].total = parent.depth+1, parent.total+p.sets[s].value
			p.order = append(p.order, s)
		}
	}
	if len(p.order) < len(p.sets) {
		return 1 + slices.IndexFunc(p.sets[1:], func(s set) bool { return s.depth == 0 })
	}
	for _, s := range slices.Backward(p.order[1:]) {
		p.sets[p.sets[s].parent].size += p.sets[s].size
	}
	for _, s := range p.order[1:] {
		if p.sets[s].chain = s; 2*p.sets[s].size > p.sets[p.sets[s].parent].size {
			p.sets[s].chain = p.sets[p.sets[s].parent].chain
		}
	}
	return 0
}

func (p *proof) vertex(v int32) priced {
	if int(v) < len(p.vertices) {
		return p.vertices[v]
	}
	return priced{}
}

// cover returns the prices of e's ends plus, if they fall short, the values of the sets that hold both.
func (p *proof) cover(e graph.Edge) float64 {
	u, v := p.vertex(e.U), p.vertex(e.V)
	if u.price+v.price >= e.W {
		return u.price + v.price
	}
	a, b := p.sets[u.home], p.sets[v.home]
	for a.chain != b.chain {
		if p.sets[a.chain].depth < p.sets[b.chain].depth {
			a, b = b, a
		}
		a = p.sets[p.sets[a.chain].parent]
	}
	return u.price + v.price + min(a.total, b.total)
}

func (p *proof) bound() float64 {
	bound := newTotal()
	for _, v := range p.vertices {
		bound.add(v.price, 1)
	}
	for _, s := range p.sets {
		bound.add(s.value, s.size/2)
	}
	return bound.value()
}
