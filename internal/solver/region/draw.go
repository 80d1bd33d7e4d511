package region

import (
	"cmp"
	"math"
	"slices"

	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/kernel/prefetch"
	"example.com/augmatch/internal/kernel/sieve"
	"example.com/augmatch/internal/kernel/unionfind"
	"example.com/augmatch/internal/memory"
)

// Map lays the vertices out region by region.
type Map struct {
	Position []int32 // by vertex; negative for one without edges
	Start    []int32 // the first position of each region, and one past the last
}

// Regions returns how many regions there are.
func (m Map) Regions() int { return len(m.Start) - 1 }

// Size returns how many vertices a region has.
func (m Map) Size(region int) int { return int(m.Start[region+1] - m.Start[region]) }

// regionAt returns the region that holds a position.
func (m Map) regionAt(position int32) int {
	after, _ := slices.BinarySearch(m.Start, position+1)
	return after - 1
}

// clusterLimit is the most load in a cluster, and so the most by which a region exceeds the average.
func clusterLimit(average int64) int32 {
	share := average / 2
	if average > 1<<20 {
		share = max(1<<19, average/8) // larger clusters would cut hardly fewer edges
	}
	return int32(min(max(share, 2*math.MaxUint8), math.MaxInt32/2))
}

// Heaviest bounds each region's load, given the total.
func Heaviest(total int64, regions int) int64 {
	average := total/int64(regions) + 1
	return average + int64(clusterLimit(average))
}

// Drawing grows clusters of vertices by union–find, and then packs them into regions. A cluster's
// load is limited, so a hub takes only as many neighbours along as fit.
type Drawing struct {
	up      unionfind.Forest // a cluster's size is its load
	regions int
	average int64 // load of a region
	loose   int64 // load in clusters of at most half the limit; the others are full
	limit   int32
	groups  [64]linkGroup
}

// edgeless is the cell of a vertex without load. No link leads there.
const edgeless = math.MinInt32

// NewDrawing starts from the pairs of a matching, so that none is cut.
func NewDrawing(mate []int32, load []uint8, regions int) *Drawing {
	d := &Drawing{up: memory.Make[int32](len(mate)), regions: regions}
	parallel.Ranges(len(mate), 1<<16, func(lo, hi int) { d.pairUp(mate, load, lo, hi) })
	total := int64(0)
	for _, l := range load {
		total += int64(l)
	}
	d.average = total/int64(regions) + 1
	d.loose = total
	d.limit = clusterLimit(d.average)
	return d
}

func (d *Drawing) pairUp(mate []int32, load []uint8, lo, hi int) {
	for v := lo; v < hi; v++ {
		if v%prefetch.Step == 0 {
			prefetch.Targets(load, prefetch.Ahead(mate, v))
		}
		partner := mate[v]
		cell := -int32(load[v]) - int32(load[max(0, partner)])&^(partner>>31)
		if uint32(partner) < uint32(v) {
			cell = partner
		}
		if load[v] == 0 {
			cell = edgeless
		}
		d.up[v] = cell
	}
}

// Join joins the clusters at the ends of each link in turn, unless that would make one too large.
// All cores first look up where a batch of links leads, which is most of the work.
func (d *Drawing) Join(links []Link) {
	for batch := range slices.Chunk(links, len(d.groups)*linksPerGroup) {
		parallel.Ranges(len(batch), linksPerGroup, func(lo, hi int) { d.lookUp(batch[lo:hi], &d.groups[lo/linksPerGroup]) })
		for i := range (len(batch) + linksPerGroup - 1) / linksPerGroup {
			d.joinEnds(&d.groups[i])
		}
	}
}

// linksPerGroup is how many links climb their trees together, so that their cache misses overlap.
const linksPerGroup = 256

// linkGroup lists the ends of some links, and for each a vertex at or near the top of its tree.
type linkGroup struct {
	ends, tops [2 * linksPerGroup]int32
	count      uint64
}

// lookUp leaves out the links that it finds within a cluster, or between two that are too large to join.
// A top that is no root counts as less than empty.
func (d *Drawing) lookUp(links []Link, g *linkGroup) {
	var tops [2 * linksPerGroup]int32
	for i, link := range links {
		tops[2*i] = link.U
		tops[2*i+1] = link.V
	}
	d.climb(tops[:2*len(links)])

	count := uint64(0)
	for i, link := range links {
		u, v := tops[2*i], tops[2*i+1]
		g.ends[count], g.ends[count+1] = link.U, link.V
		g.tops[count], g.tops[count+1] = u, v
		count += 2 * (sieve.Bit(u != v) & sieve.Bit(-d.up[u]-d.up[v] <= d.limit))
	}
	g.count = count
}

// mostSteps leaves long paths to Find, which shortens them.
const mostSteps = 6

// climb moves vertices toward their roots, which most then reach, all a step at a time.
func (d *Drawing) climb(vertices []int32) {
	var places, at, parents [2 * linksPerGroup]int32
	climbing := copy(at[:], vertices)
	for i := range climbing {
		places[i] = int32(i)
	}
	for range mostSteps {
		prefetch.Targets(d.up, at[:climbing])
		for i, v := range at[:climbing] {
			parents[i] = d.up[v]
		}
		still := 0
		for i, parent := range parents[:climbing] {
			place := places[i]
			vertices[place] = at[i]
			places[still] = place
			at[still] = parent
			still += int(1 + parent>>31)
		}
		climbing = still
	}
}

// joinEnds joins each two vertices in turn.
func (d *Drawing) joinEnds(g *linkGroup) {
	ends, tops, up := g.ends[:g.count], g.tops[:g.count], d.up
	for i, v := range ends {
		if i%prefetch.Step == 0 {
			prefetch.Claim(up, ends[min(len(ends), i+prefetch.Step):min(len(ends), i+2*prefetch.Step)])
			prefetch.Claim(up, tops[i:min(len(tops), i+prefetch.Step)])
		}
		if v != tops[i] {
			up[v] = tops[i]
		}
	}
	for i := 0; i < len(ends); i += 2 {
		u, v := up.Find(tops[i]), up.Find(tops[i+1])
		if u != v && -up[u]-up[v] <= d.limit {
			d.loose -= d.looseLoad(u) + d.looseLoad(v)
			up.Union(u, v)
			d.loose += d.looseLoad(min(u, v))
		}
	}
}

// Done reports whether further links would change little, since most vertices are in full clusters.
func (d *Drawing) Done() bool { return d.loose < d.average*int64(d.regions)/3 }

// looseLoad returns the load of a root's cluster, unless that is full.
func (d *Drawing) looseLoad(root int32) int64 {
	return int64(-d.up[root]) * int64(sieve.Bit(-d.up[root] <= d.limit/2))
}

// Finish packs the clusters, and returns the map in the drawing's memory.
func (d *Drawing) Finish() Map {
	d.pack()

	m := Map{Position: d.up, Start: make([]int32, d.regions+1)}
	for _, region := range d.up {
		if region != edgeless {
			m.Start[region]++
		}
	}
	parallel.Starts(m.Start)

	next := slices.Clone(m.Start)
	for v, region := range d.up {
		if region != edgeless {
			m.Position[v] = next[region]
			next[region]++
		}
	}
	return m
}

// pack changes each cell from a parent to a region. After the large clusters, the small ones
// fill the regions in turn.
func (d *Drawing) pack() {
	fill := make([]int64, d.regions)
	placed := d.placeLarge(fill)
	open := 0
	for v, up := range d.up {
		if v%prefetch.Step == 0 {
			prefetch.Targets(d.up, prefetch.Ahead(d.up, v))
		}
		switch {
		case up == edgeless:
		case up >= 0:
			d.up[v] = d.up[up]
		case d.isLarge(up):
			d.up[v] = placed[int32(v)]
		default:
			for fill[open] >= d.average {
				open++
			}
			d.up[v] = int32(open)
			fill[open] -= int64(up)
		}
	}
}

func (d *Drawing) isLarge(cell int32) bool { return cell != edgeless && -cell > d.limit/4 }

// placeLarge puts the large clusters, largest first, each into the emptiest region. It returns
// the region of each one's root.
func (d *Drawing) placeLarge(fill []int64) map[int32]int32 {
	var roots []int32
	for v, up := range d.up {
		if d.isLarge(up) {
			roots = append(roots, int32(v))
		}
	}
	slices.SortStableFunc(roots, func(a, b int32) int { return cmp.Compare(d.up[a], d.up[b]) })

	placed := make(map[int32]int32, len(roots))
	for _, root := range roots {
		emptiest := slices.Index(fill, slices.Min(fill))
		placed[root] = int32(emptiest)
		fill[emptiest] -= int64(d.up[root])
	}
	return placed
}
