package verify

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/results"
	"example.com/augmatch/internal/kernel/exactsum"
	"example.com/augmatch/internal/kernel/prefetch"
	"example.com/augmatch/internal/store/names"
)

// certificate is a certificate whose form has been checked.
//
// A plain one is a single dual that must cover every edge. One in parts need not: whatever an
// edge has beyond its cover is added to the bound, since no matching uses an edge twice.
type certificate struct {
	inParts    bool
	boundsSize bool // the objective needs the part size

	weight  []*dual   // their covers add up
	bonuses []float64 // added to every gain, and so taken off the bound for each pair
	size    *dual     // for gains of 1

	tieBonus float64 // added to the gain of each pair to keep, unless changes have a cost
}

// mostParts bounds the memory and the time that a certificate can ask for.
const mostParts = 256

func (c *checker) loadCertificate(ctx context.Context) (err error) {
	proof := &certificate{boundsSize: c.CountsPairs(), size: newDual(0)}
	parts := map[string]*dual{results.PartSize: proof.size}
	expected := int(c.vertices.end()) * 9 / 8 // most prices are those of matched vertices
	partNamed := func(name []byte) *dual {
		if parts[string(name)] == nil {
			parts[string(name)] = newDual(expected)
			expected = 0 // later parts are often small
			proof.weight = append(proof.weight, parts[string(name)])
		}
		return parts[string(name)]
	}

	var last *dual
	var lastName string
	add := func(row *results.Row) error {
		if len(parts) > mostParts {
			return fmt.Errorf("a certificate has at most %d parts", mostParts)
		}
		if last == nil || string(row.Part) != lastName {
			last, lastName = partNamed(row.Part), string(row.Part)
		}
		return c.addRow(proof, last, row)
	}
	proof.inParts, err = results.ReadCertificate(ctx, c.Certificate, func(rows []results.Row) error {
		for group := range slices.Chunk(rows, prefetch.Group) {
			c.fetchPrices(last, group)
			for i := range group {
				if err := add(&group[i]); err != nil {
					return input.At(c.Certificate, group[i].Line, err)
				}
			}
		}
		return c.checkMemory(c.Certificate, proof)
	})
	if err != nil {
		return err
	}
	if !proof.inParts && c.CountsPairs() {
		return fmt.Errorf("%s: it is a certificate for --objective max-weight", c.Certificate)
	}
	if !proof.inParts && (c.HasMinimums || c.Keeps) {
		return fmt.Errorf("%s: it is a certificate for a solve without --minimum and --keep", c.Certificate)
	}
	if len(proof.weight) == 0 {
		partNamed(nil)
	}

	for _, d := range append([]*dual{proof.size}, proof.weight...) {
		if err := d.seal(c.Certificate); err != nil {
			return err
		}
	}
	c.certificate = proof
	return nil
}

// fetchPrices starts to fetch where a group of rows will go, if they belong to d.
func (c *checker) fetchPrices(d *dual, group []results.Row) {
	if d == nil || cap(d.price) < prefetch.Far {
		return
	}
	known := &c.vertices.known
	var ids [prefetch.Group]int32
	for i := range group {
		ids[i] = known.ids[known.slotOf(sideOf(&group[i]), group[i].Name)]
	}
	prefetch.Targets(d.price, ids[:len(group)])
}

func sideOf(row *results.Row) names.Side {
	if string(row.Kind) == results.KindRight {
		return names.Right
	}
	return names.Left
}

func (c *checker) addRow(proof *certificate, d *dual, row *results.Row) error {
	side := sideOf(row)
	switch {
	case string(row.Kind) == results.KindPair:
		return c.addBonus(proof, d, row.Value)
	case row.Value < 0 && (!c.HasMinimums || d == proof.size || len(row.Part) == 0 || string(row.Kind) == results.KindSet):
		return errors.New("the value is negative")
	case string(row.Kind) == results.KindKeep:
		return c.addTieBonus(proof, row.Value)
	case c.HasCapacities() && c.vertices.bipartite && (string(row.Kind) == results.KindSet || len(row.Parent) > 0):
		return errors.New("sets prove nothing where there are capacities")
	case string(row.Kind) == results.KindSet:
		return d.addSet(row)
	case string(row.Kind) != results.Kind(side, c.vertices.bipartite):
		return fmt.Errorf("the kind %q does not fit this graph; use the same --bipartite as for the solve", row.Kind)
	}

	v := c.vertices.addKnown(side, row.Name)
	if row.Value < 0 {
		// Even a name that the graph lacks must then have its pairs.
		if err := c.checkMinimum(v, side, row.Name); err != nil {
			return err
		}
	}
	return d.addVertex(v, row)
}

func (c *checker) addTieBonus(proof *certificate, bonus float64) error {
	if !c.Keeps || c.ChangeCost > 0 {
		return errors.New("it has a bonus for kept pairs; use the same --keep and --change-cost as for the solve")
	}
	proof.tieBonus = bonus
	return nil
}

func (c *checker) addBonus(proof *certificate, d *dual, bonus float64) error {
	switch {
	case !c.CountsPairs():
		return errors.New("only most-pairs and min-cost have a bonus for each pair; use the same --objective as for the solve")
	case d == proof.size || len(proof.bonuses) >= len(proof.weight):
		return errors.New("a numbered part has at most one bonus, and the part size has none")
	}
	proof.bonuses = append(proof.bonuses, bonus)
	return nil
}

// covers reports whether e adds nothing to either bound.
func (p *certificate) covers(e graph.Edge, scratch *exactsum.Sum) bool {
	if !p.plainlyCoversWeight(e) {
		p.weightExcess(e, scratch)
		if !(scratch.Value() <= 0) {
			return false
		}
	}
	if !p.boundsSize {
		return true
	}
	p.sizeExcess(e, scratch)
	return scratch.Value() <= 0
}

// plainlyCoversWeight reports whether the prices cover e by more than rounding could explain.
func (p *certificate) plainlyCoversWeight(e graph.Edge) bool {
	const rounding = 4 * mostParts * 0x1p-53

	excess, size := e.W, math.Abs(e.W)
	for _, bonus := range p.bonuses {
		excess += bonus
		size += math.Abs(bonus)
	}
	for _, d := range p.weight {
		prices := d.prices(e)
		excess -= prices
		size += math.Abs(at(d.price, e.U)) + math.Abs(at(d.price, e.V))
	}
	return excess < -rounding*size
}

func (p *certificate) weightExcess(e graph.Edge, excess *exactsum.Sum) {
	excess.Reset()
	for _, bonus := range p.bonuses {
		excess.Add(bonus)
	}
	for _, d := range p.weight {
		d.subtractCover(excess, e)
	}
	excess.Add(e.W)
}

func (p *certificate) sizeExcess(e graph.Edge, excess *exactsum.Sum) {
	excess.Reset()
	excess.Add(1)
	p.size.subtractCover(excess, e)
}

// addExcess adds what e has beyond its covers to the bounds.
func (p *certificate) addExcess(e graph.Edge, f *observed, scratch *exactsum.Sum) {
	p.weightExcess(e, scratch)
	if !(scratch.Value() <= 0) {
		f.weightExcess.AddSum(*scratch, 1)
	}
	p.sizeExcess(e, scratch)
	if !(scratch.Value() <= 0) {
		f.sizeExcess.AddSum(*scratch, 1)
	}
}
