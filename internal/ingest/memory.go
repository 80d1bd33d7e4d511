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

// goroutines is Store.Goroutines within the memory that is not taken.
func (job Job) goroutines(each int64) int {
	rest := job.Store
	if rest.Memory > 0 {
		rest.Memory = max(1, rest.Memory-job.Taken)
	}
	return rest.Goroutines(each)
}

// IngestNeed returns the memory that a process needs to make the graph's blocks, with as many rows as edges.
func (g Graph) IngestNeed() int64 {
	texts := g.TextSize()
	parsing := min(parseMemory, 4*texts.Bytes+64*int64(texts.Texts))
	distinguishing := (3*texts.Bytes + 64*int64(texts.Texts)) / int64(max(1, len(g.Segments)))
	routing := routeMemory(runRows(g.Blocks, storedSection), g.Edges)
	merging := mergeMemory(g.Edges/int64(g.Blocks)) + routing/2 // a section may be a whole run
	return memory.Total(max(parsing, distinguishing, numberingBytes*int64(g.Vertices)+max(routing, merging)))
}

// heldRowBytes is an edge, and its share of the headers.
const heldRowBytes = 17

// More blocks come from rows that did not lie together, and fit into their room only one by one.
const mostBlocksTogether = 128 << 20

// holdTogether keeps the runs or the blocks side by side, if they stay in memory. For a sparse graph it
// makes room: solving that takes more than both, and memory that was in use is cheaper than the disk's cache.
func (job Job) holdTogether(prefix string, vertices int, rows int64) {
	if !job.Store.Private {
		return
	}
	dir := string(job.Store.Dir)
	bytes := heldRowBytes * rows
	if vertices <= job.HeldVertices && rows <= int64(core.Budget(vertices)) {
		blob.HoldInMemory(dir, blob.HeldInMemory(dir)+bytes)
	}
	if prefix != BlockPrefix || bytes <= mostBlocksTogether {
		blob.HoldTogether(job.Store.Dir.Prefix(prefix), bytes)
	}
}

// holdRowsTogether does the same for the rows of an input, whose lines seldom have fewer than 11 bytes.
func (job Job) holdRowsTogether(input int64) {
	const firstNames = 1 << 17 // a file may start with its hubs
	job.holdRowsOf(firstNames)
	if job.Store.Private {
		blob.HoldTogether(job.Store.Dir.Prefix(ScratchPrefix+"rows"), input*3/2)
	}
}

// holdRowsOf lets as many rows stay in memory as the core of some vertices may hold. So those of a
// sparse graph need no disk, and memory still depends on the vertices alone.
func (job Job) holdRowsOf(vertices int) {
	if job.Store.Private && job.HeldVertices > 0 {
		blob.HoldInMemory(string(job.Store.Dir), heldRowBytes*int64(core.Budget(min(vertices, job.HeldVertices))))
	}
}
