package ingest

import (
	"errors"

	"example.com/augmatch/internal/memory"
	"example.com/augmatch/internal/solver/core"
	"example.com/augmatch/internal/store/blob"
)

// ErrTooLarge comes with a graph whose ingest would not fit in memory. Its vertices and edges are
// estimates, and it has no blocks.
var ErrTooLarge = errors.New("the graph is too large to read")

// numberingBytes is what Number takes for each vertex, and what Route and the driver then keep of it.
const numberingBytes = 28

// routeMemory is what one goroutine of Route takes.
func routeMemory(runRows int, rows int64) int64 {
	return 2*16*min(rows, int64(runRows)) + 1<<20
}

// mergeMemory is what one goroutine of Merge takes.
func mergeMemory(blockRows int64) int64 { return 4 * 16 * blockRows }

// IngestNeed returns the memory that a process needs to make the graph's blocks, with as many rows as edges.
func (g Graph) IngestNeed() int64 {
	texts := g.TextSize()
	parsing := min(parseMemory, 4*texts.Bytes+64*int64(texts.Texts))
	distinguishing := (3*texts.Bytes + 64*int64(texts.Texts)) / int64(max(1, len(g.Segments)))
	routing := routeMemory(runRows(g.Blocks, storedSection), g.Edges)
	merging := mergeMemory(g.Edges/int64(g.Blocks)) + routing/2 // a section may be a whole run
	return memory.Total(max(parsing, distinguishing, numberingBytes*int64(g.Vertices)+max(routing, merging)))
}

// holdIfSparse makes room in memory for the runs, or for the blocks. Solving such a graph takes more
// than both, and memory that was in use is cheaper than the disk's cache.
func (job Job) holdIfSparse(vertices int, rows int64) {
	if vertices <= job.HeldVertices && rows <= int64(core.Budget(vertices)) && job.Store.Private {
		blob.HoldTogether(string(job.Store.Dir), 17*rows) // an edge, and its share of the headers
	}
}
