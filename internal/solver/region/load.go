package region

import "math"

// A vertex's load measures the memory and time that it costs its region: vertexLoad, and one for
// each edge that it may keep. A vertex without edges has none, and joins no region.
const vertexLoad = 8

// edgesPerVertex is the most that vertices keep on average, beside their matched edges. That bounds
// a region's core, however dense the graph and however large its hubs.
const edgesPerVertex = 24

func loadOf(degree int64) uint8 { return uint8(min(vertexLoad+degree, math.MaxUint8)) }

func edgesAllowed(load uint8) int { return max(0, int(load)-vertexLoad) }

// MostLoad bounds the total load of a graph.
func MostLoad(vertices int, edges int64) int64 {
	return vertexLoad*int64(vertices) + min(2*edges, edgesPerVertex*int64(vertices))
}

// LoadCounts says how many vertices have each load.
type LoadCounts [math.MaxUint8 + 1]int64

// Add adds other's counts.
func (c *LoadCounts) Add(other LoadCounts) {
	for load, count := range other {
		c[load] += count
	}
}

// Limit returns the highest load under which the average of all vertices is allowed. A sparse graph
// thus keeps its few large cliques whole, without which no odd set could bound them.
func (c LoadCounts) Limit(vertices int) uint8 {
	atLeast := c
	for load := math.MaxUint8 - 1; load >= 0; load-- {
		atLeast[load] += atLeast[load+1]
	}

	limit := uint8(vertexLoad)
	room := edgesPerVertex * int64(vertices)
	for limit < math.MaxUint8 && atLeast[limit+1] <= room {
		limit++
		room -= atLeast[limit]
	}
	return limit
}
