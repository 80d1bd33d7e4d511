package ingest

import (
	"context"

	"example.com/augmatch/internal/store/names"
	"example.com/augmatch/internal/store/workdir"
)

// ids turns the tokens of the rows into ids.
type ids struct {
	numbers [2]*names.Ranks // for sources and for targets, like the next
	texts   [2][]int32

	renamings workdir.Shuffle[[]renaming]
	segments  []Segment
	before    []int // by part: how many chunks with texts precede it
}

func (job Job) loadIDs(ctx context.Context, s State) (*ids, error) {
	n, err := numberings.Get(ctx, job.Store, job.scratch("ids", 0))
	if err != nil {
		return nil, err
	}
	left := names.NewRanks(n.numbers[names.Left], 0)
	x := &ids{numbers: [2]*names.Ranks{left, left}, texts: [2][]int32{n.textID[names.Left], n.textID[sideOfTargets(s)]}, segments: s.Graph.Segments}
	if s.Graph.Report.Bipartite {
		x.numbers[1] = names.NewRanks(n.numbers[names.Right], int(n.first[names.Right]))
	}

	chunks := 0
	for _, p := range s.Parts {
		x.before = append(x.before, chunks)
		for _, c := range p.Chunks {
			chunks += min(1, c.Texts)
		}
	}
	x.renamings, err = renamings.OpenSections(ctx, job.Store.OnDisk(), job.scratchNames("rename", len(x.segments)), chunks)
	return x, err
}

// ofChunk returns the ids of a chunk's texts as sources and as targets. The chunk is counted among those with texts.
func (x *ids) ofChunk(ctx context.Context, chunk, texts int) ([][2]int32, error) {
	byBucket, err := x.renamings.Get(ctx, chunk)
	if err != nil {
		return nil, err
	}
	found := make([][2]int32, texts)
	first := 0
	for bucket, list := range byBucket {
		for end, textID := range x.texts {
			for i := 0; textID != nil && i < len(list); i++ {
				found[list[i].InChunk][end] = textID[first+int(list[i].InBucket)]
			}
		}
		first += x.segments[bucket].Texts
	}
	return found, nil
}
