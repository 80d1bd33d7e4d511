package assign

import (
	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/exactsum"
	"example.com/augmatch/internal/solver/core"
)

// Findings is what a scan found.
type Findings struct {
	Offers     []graph.Edge // distinct and sorted
	Excess     []float64    // these add up to what the edges have beyond the dual's layers
	Augmenting int64        // edges that are no pairs, and that the bound on the size does not cover
}

// ExcessSum returns the sum of Excess.
func (f Findings) ExcessSum() (sum exactsum.Sum) {
	for _, part := range f.Excess {
		sum.Add(part)
	}
	return sum
}

// Section returns what concerns the vertices from lo up to hi. The totals go with vertex 0.
func (f Findings) Section(lo, hi int) (section Findings) {
	if lo == 0 && hi > 0 {
		section.Excess, section.Augmenting = f.Excess, f.Augmenting
	}
	for _, e := range f.Offers {
		if lo <= int(e.U) && int(e.U) < hi || lo <= int(e.V) && int(e.V) < hi {
			section.Offers = append(section.Offers, e)
		}
	}
	return section
}

// Join puts together what was found at ranges that cover the vertices.
func (p Problem) Join(ranges []Findings) (all Findings) {
	if len(ranges) == 1 {
		return ranges[0]
	}
	var offers [][]graph.Edge
	for _, found := range ranges {
		offers = append(offers, found.Offers)
		all.Excess = append(all.Excess, found.Excess...)
		all.Augmenting += found.Augmenting
	}
	all.Offers = core.Union(len(p.Capacity), offers...)
	return all
}
