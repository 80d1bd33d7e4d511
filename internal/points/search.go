package points

import (
	"math"

	"example.com/augmatch/internal/kernel/mix"
)

// Probe asks a tree for the points whose weight from a place, plus their price, is below a limit.
type Probe struct {
	From       []float64
	Limit      float64
	Cutoff     float64 // no weight above this is wanted
	Unweighted bool    // only the price counts toward the limit

	// Nodes that differ by no more than Tie are taken in an order that follows from Seed, so that
	// probes from equal places find different points.
	Tie  float64
	Seed uint64

	// Visit is given each such point, and perhaps a few that miss by rounding. It returns the
	// limit from then on, which may not rise.
	Visit func(v int32, weight float64) (limit float64)
}

// Search runs a probe, the most promising nodes first.
func (t *Tree) Search(p *Probe) {
	if t.floor(t.node(0), p) < p.Limit {
		t.descend(0, t.root, p)
	}
}

func (t *Tree) descend(index int, r Range, p *Probe) {
	if r.Len() <= LeafSize {
		t.searchLeaf(r, p)
		return
	}
	first, second := 2*index+1, 2*index+2
	near, far := r.Halves()
	nearFloor, farFloor := t.floor(t.node(first), p), t.floor(t.node(second), p)

	swap := farFloor < nearFloor
	if math.Abs(farFloor-nearFloor) <= p.Tie {
		swap = mix.Hash(p.Seed, uint64(index))&1 == 1
	}
	if swap {
		first, second = second, first
		near, far = far, near
		nearFloor, farFloor = farFloor, nearFloor
	}
	if nearFloor < p.Limit {
		t.descend(first, near, p)
	}
	if farFloor < p.Limit {
		t.descend(second, far, p)
	}
}

func (t *Tree) searchLeaf(r Range, p *Probe) {
	form := t.set.Form
	v := r.Lo + int32(uint64(uint32(p.Seed))*uint64(r.Len())>>32)
	for range r.Len() {
		if v++; v == r.Hi {
			v = r.Lo
		}
		at, price := t.set.At(v), t.price[v]
		price -= math.Abs(price) * roundingRoom
		if form == Arc && !p.Unweighted && !(arcFloor(math.Sqrt(squaredDistance(p.From, at)))*(1-roundingRoom)+price < p.Limit) {
			continue // which spares the arcsine
		}

		weight := form.Between(p.From, at)
		if !p.Unweighted {
			price += weight * (1 - roundingRoom)
		}
		if price < p.Limit && weight <= p.Cutoff {
			p.Limit = p.Visit(v, weight)
		}
	}
}

// arcFloor is the start of the series for the arc over a chord. It is convex, and never above the arc.
func arcFloor(chord float64) float64 {
	square := float64(chord * chord)
	return EarthRadius * chord * (1 + float64(square*(1.0/24+float64(square*(3.0/640)))))
}

func arcFloorSlope(chord float64) float64 {
	square := float64(chord * chord)
	return EarthRadius * (1 + float64(square*(3.0/24+float64(square*(15.0/640)))))
}

// floor returns what no point of a node goes below.
func (t *Tree) floor(n node, p *Probe) float64 {
	least, height := n[0], n[1]
	var nearest, along, size float64
	switch axes := n[nodeHead:]; t.set.Form {
	case Squared:
		nearest, along, size = squaredFloors(axes, p.From, 1)
	case HalfSquared:
		nearest, along, size = squaredFloors(axes, p.From, 0.5)
	case Manhattan:
		nearest, along, size = manhattanFloors(axes, p.From)
	default:
		nearest, along, size = lengthFloors(axes, p.From, t.set.Form == Arc)
	}

	room := float64(size * 4 * roundingRoom)
	nearest = max(0, nearest-room)
	switch {
	case nearest > p.Cutoff:
		return math.Inf(1)
	case p.Unweighted:
		return least
	case along-room+height > nearest+least:
		return along - room + height
	default:
		return nearest + least
	}
}

// Each of the following returns, over a box, the least weight and the least weight plus the plane's
// rise, and also the size of the terms in those. The plane's height leaves room for its own.

func squaredFloors(axes, from []float64, factor float64) (nearest, along, size float64) {
	inverse := 0.5 / factor
	for _, x := range from {
		offset, half, slope := x-axes[0], axes[1], axes[2]
		axes = axes[perAxis:]
		gap := offset - min(max(offset, -half), half)
		nearest += float64(gap * gap)

		best := min(max(offset-float64(slope*inverse), -half), half)
		along += float64(factor*(offset-best)*(offset-best)) + float64(slope*best)
		size += float64(offset*offset) + float64(half*half)
	}
	return factor * nearest, along, size
}

func manhattanFloors(axes, from []float64) (nearest, along, size float64) {
	for _, x := range from {
		offset, half, slope := x-axes[0], axes[1], axes[2]
		axes = axes[perAxis:]
		nearest += max(0, math.Abs(offset)-half)

		best := min(max(offset, -half), half)
		if math.Abs(slope) > 1 {
			best = math.Copysign(half, -slope)
		}
		along += math.Abs(offset-best) + float64(slope*best)
		size += math.Abs(offset) + half
	}
	return nearest, along, size
}

// lengthFloors bounds a convex weight by its tangent at the box's centre.
func lengthFloors(axes, from []float64, isArc bool) (nearest, along, size float64) {
	var length float64
	for i, x := range from {
		offset := x - axes[perAxis*i]
		gap := max(0, math.Abs(offset)-axes[perAxis*i+1])
		nearest += float64(gap * gap)
		length += float64(offset * offset)
	}
	nearest, length = math.Sqrt(nearest), math.Sqrt(length)

	along = length
	steepness := 1 / (length + 1e-150)
	if isArc {
		nearest, along = arcFloor(nearest), arcFloor(length)
		steepness *= arcFloorSlope(length)
	}
	size = along
	for _, x := range from {
		offset, half, slope := x-axes[0], axes[1], axes[2]
		axes = axes[perAxis:]
		along -= float64(math.Abs(slope-float64(steepness*offset)) * half)
		size += float64(math.Abs(steepness*offset) * half)
	}
	return nearest, along, size
}
