package engine

import (
	"sort"

	"example.com/augmatch/internal/edges"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/memory"
	"example.com/augmatch/internal/solver/core"
	"example.com/augmatch/internal/solver/region"
)

// This file estimates what a process needs. The figures are live bytes, measured on the
// generated families and rounded up.

// Up to OneRegionVertices, one region is the faster on a single machine. Beyond it, regions of
// about regionVertices keep a core within the processor's cache.
const (
	OneRegionVertices = 1 << 23
	regionVertices    = 1 << 19

	smallRegionVertices = 1 << 17 // below this, the cuts often cost a round
)

// MostRegions bounds the records that Join receives.
const MostRegions = 4096

// DefaultRegions depends on the graph alone, so that the pairs are the same everywhere.
func DefaultRegions(g edges.Graph) int {
	if g.Vertices <= OneRegionVertices {
		return 1
	}
	return min(MostRegions, g.Vertices/regionVertices)
}

// CanDivide reports whether the method can run in regions.
func (j Job) CanDivide() bool {
	return (j.Method == MethodLayered || j.Method == MethodExact) && !j.Graph.IsComputed()
}

// FitRegions returns the regions with which the job keeps within a limit, or else those with
// which it needs least. It leaves room for two at once, unless that would make them small.
func (j Job) FitRegions(limit memory.Limit) int {
	j.Regions = DefaultRegions(j.Graph)
	if limit.Fits(j.Need()) {
		return j.Regions
	}
	fewest := min(MostRegions, max(2, j.Graph.Vertices/regionVertices))
	j.Regions = MostRegions
	goal := max(limit.Bytes, j.Need())
	small := j.Graph.Vertices / smallRegionVertices
	return fewest + sort.Search(MostRegions-fewest, func(more int) bool {
		j.Regions = fewest + more
		return j.Need() <= goal && (j.Regions >= small || j.needAtOnce(2) <= goal)
	})
}

// Need returns the memory that a process needs for the job, short of the exact solver.
func (j Job) Need() int64 {
	n := int64(j.Graph.Vertices)
	need := max(j.needWith(j.StartMemory+4*n), j.needOfStages())
	if j.CarryMemory > 0 {
		need = max(need, j.needWith(j.CarryMemory+resultBytes*n))
	}
	return need
}

func (j Job) needOfStages() int64 {
	n := int64(j.Graph.Vertices)
	switch {
	case j.Regions > 1:
		return j.needInRegions(j.Batches())
	case j.Method == MethodAssign:
		return j.needWith(j.assignMemory())
	case j.FitsCore():
		return j.needWith(190*n + 28*j.Graph.Edges)
	default:
		return j.needWith(900*n + 28*int64(core.Budget(0)) + j.Graph.PartMemory())
	}
}

// assignMemory is what Assign and its scans hold. The blossom solver takes more than the auction.
func (j Job) assignMemory() int64 {
	n, held := int64(j.Graph.Vertices), min(j.Graph.Edges, j.coreBudget()*3/2) // offers can overfill the core
	if j.Graph.TwoSided {
		return 200*n + 70*held + j.Graph.PartMemory()
	}
	return 450*n + 100*held + j.Graph.PartMemory()
}

// ExactNeed returns the memory that a process needs to solve the whole core exactly.
func (j Job) ExactNeed() int64 {
	n := int64(j.Graph.Vertices)
	if j.FitsCore() {
		return j.needWith(440*n + 40*j.Graph.Edges)
	}
	return j.needWith(1100*n + 40*int64(core.Budget(0)) + j.Graph.PartMemory())
}

// NamesOnDisk reports whether the driver should leave the names' texts on disk, at the cost of a
// system call for each that it writes.
func (j Job) NamesOnDisk() bool { return j.Regions > 1 && j.Graph.Names.Bytes > 16<<20 }

// needWith adds the names and the rules, which the driver holds throughout.
func (j Job) needWith(live int64) int64 {
	texts := j.Graph.Names
	live += j.Graph.Memory() + j.RulesMemory + 5*int64(j.Graph.Vertices) + 8*int64(texts.Texts)
	if !j.NamesOnDisk() {
		live += texts.Bytes
	}
	return memory.Total(live)
}

// What the stages of a solve in regions hold: for each vertex of the graph, or each unit of a region's load.
const (
	scanBytes   = 25 // a price, a pair, a position and a load
	resultBytes = 33 // a pair, two prices, a set and a load
	regionBytes = 40
)

func (j Job) needInRegions(batches int) int64 {
	n := int64(j.Graph.Vertices)
	alone := j.needWith(max(scanBytes*n+j.batchMemory(batches), resultBytes*n, j.regionMemory()))

	// The store's cache takes an eighth of a limit, and a scan's goroutines up to a quarter.
	sideBySide := min(j.needWith(scanBytes*n)*8/5, j.needWith(scanBytes*n+8*j.batchMemory(batches))*8/7)
	return max(alone*8/7, sideBySide)
}

func (j Job) regionMemory() int64 {
	return regionBytes * region.Heaviest(region.MostLoad(j.Graph.Vertices, j.Graph.Edges), j.Regions)
}

func (j Job) needAtOnce(regions int) int64 {
	return j.needWith(int64(regions)*j.regionMemory()) * 8 / 7
}

// RegionsAtOnce returns how many regions a process may solve side by side. Much of a region's solve has
// work for only one core.
func (j Job) RegionsAtOnce() int {
	count := min(8, parallel.Workers())
	if j.Store.Remote && !j.Store.Exclusive {
		return 1 // the process may have other shards
	}
	for count > 1 && j.Store.Memory > 0 && j.needAtOnce(count) > j.Store.Memory {
		count--
	}
	return count
}

// canHoldResult reports whether there is room to keep two matchings and a certificate at the end.
func (j Job) canHoldResult() bool {
	const bytesPerVertex = 52
	return j.Store.Memory == 0 || j.needWith(bytesPerVertex*int64(j.Graph.Vertices))*8/7 <= j.Store.Memory
}

// BatchMemory is what a goroutine takes to scan a batch for regions.
func (j Job) BatchMemory() int64 { return j.batchMemory(j.Batches()) }

func (j Job) batchMemory(batches int) int64 {
	return 3*j.Graph.PartMemory() + 64*j.Graph.Edges/int64(max(1, batches))
}

// These bound the files that a scan writes, and the ranges that their readers ask for. Beyond
// fewBatches, a batch has about batchEdges.
const (
	fewBatchesInBucket = 4
	fewBatches         = 32
	mostBatches        = 256
	batchEdges         = 1 << 19
)

// Batches returns into how many runs of parts a scan for regions is cut. No result depends on it.
func (j Job) Batches() int {
	atLeast := func(few int) int {
		return min(j.Graph.Parts, max(few, int(min(j.Graph.Edges/batchEdges, mostBatches))))
	}
	large := atLeast(fewBatchesInBucket)
	if j.Store.InBucket() && (j.Store.Memory == 0 || j.needInRegions(large) <= j.Store.Memory) {
		return large
	}
	return atLeast(fewBatches)
}
