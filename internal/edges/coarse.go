package edges

import (
	"context"

	"example.com/augmatch/internal/points"
	"example.com/augmatch/internal/store/workdir"
)

// Coarse is a smaller graph of the same shape, whose solution is a guess at the graph's own.
type Coarse struct {
	Graph  Graph
	Lefts  int
	Blocks []points.Range // by vertex: those of the graph that it stands for

	// Weight returns what an edge from one of its vertices to one of the graph's would weigh.
	Weight func(coarse, v int32) float64
}

// CanCoarsen reports whether Coarsen applies.
func (g Graph) CanCoarsen() bool { return g.Points != nil && g.Points.IsLarge && !g.Shuffled }

// Coarsen reads the graph from one store, and puts the coarse one in another.
func (g Graph) Coarsen(ctx context.Context, from, to workdir.Store) (Coarse, error) {
	fine, err := sets.Get(ctx, from, g.Points.Name)
	if err != nil {
		return Coarse{}, err
	}
	set, blocks := fine.Coarser()
	c := Coarse{OfPoints(set, g.Points.Name), set.Lefts, blocks, func(coarse, v int32) float64 {
		return set.Form.Between(set.At(coarse), fine.At(v))
	}}
	return c, c.Graph.Points.Put(ctx, to, set)
}

// isLarge reports whether a set has enough near points on both sides for a coarser one to be like it.
func isLarge(set *points.Set) bool {
	const fewestInAll, fewestInGroup = 500, 100
	smaller := min(set.Lefts, set.Len()-set.Lefts)
	return set.HasTree() && smaller >= max(fewestInAll, fewestInGroup*len(set.Groups)) && set.Len() <= 16*smaller
}
