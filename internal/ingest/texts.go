package ingest

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"hash/crc32"

	"example.com/augmatch/internal/kernel/mix"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/memory"
	"example.com/augmatch/internal/store/names"
	"example.com/augmatch/internal/store/packed"
	"example.com/augmatch/internal/store/workdir"
)

// This file finds the distinct names that are texts. Each is hashed to a bucket, so that no worker
// holds more than a bucket's.

// sideMask has a bit for each side on which a name occurs.
type sideMask = uint8

// textSection is some of a chunk's texts.
type textSection struct {
	names.List
	index []int32 // in the chunk
	sides []sideMask
}

// renaming gives a text's index in its chunk, and among its bucket's distinct ones.
type renaming struct{ InChunk, InBucket int32 }

// firstOccurrence is where a distinct text first occurs in the input.
type firstOccurrence struct{ Chunk, Index int32 }

// distinct describes a bucket's distinct texts, which come in the order of the input.
type distinct struct {
	first    []firstOccurrence
	sides    []sideMask
	decimals []decimal
}

// decimal is a text such as 12.0.
type decimal struct {
	Number names.Token
	Sides  int32
}

var (
	metTexts = workdir.NewKind("met", func(w *packed.Writer, m textSection) {
		m.Pack(w)
		packed.Put(w, m.index)
		packed.Put(w, m.sides)
	}, func(r *packed.Reader) (textSection, error) {
		list, err := names.UnpackList(r)
		return textSection{list, packed.Get[int32](r), packed.Get[sideMask](r)}, err
	})
	renamings = workdir.NewListKind[renaming]("rename")
	distincts = workdir.NewKind("distinct", func(w *packed.Writer, d distinct) {
		packed.Put(w, d.first)
		packed.Put(w, d.sides)
		packed.Put(w, d.decimals)
	}, func(r *packed.Reader) (distinct, error) {
		return distinct{packed.Get[firstOccurrence](r), packed.Get[sideMask](r), packed.Get[decimal](r)}, nil
	})
)

// A bucket is for cachedBytes of input, whose texts fit in the processor's cache, until there are
// manyNameBuckets. More are made only to keep one within bucketBytes.
const (
	cachedBytes     = 8 << 20
	bucketBytes     = 24 << 20
	manyNameBuckets = 256
	mostNameBuckets = 1024
	bucketMemory    = 3 * bucketBytes
)

func (job Job) nameBuckets(s State) int {
	size := int64(0)
	for _, l := range s.Layouts {
		size += l.Size
		if !l.Splittable {
			size += 4 * l.Size // it may be compressed
		}
	}
	busy := min(size>>20, int64(job.Shards*workers()))
	return int(min(mostNameBuckets, max(size/bucketBytes, min(size/cachedBytes, manyNameBuckets), busy, int64(job.Shards))))
}

// withoutZeroFraction returns "12" for "12.0" and "12.00", and any other text as it is.
func withoutZeroFraction(text []byte) []byte {
	if text[len(text)-1] != '0' {
		return text
	}
	whole, cut := bytes.CutSuffix(bytes.TrimRight(text, "0"), []byte("."))
	digits := bytes.TrimPrefix(whole, []byte("-"))
	if !cut || len(digits) == 0 || len(bytes.TrimLeft(digits, "0123456789")) > 0 {
		return text
	}
	return whole
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// bucketOf puts "12.0" in the bucket of "12", where the two can be noticed.
func bucketOf(text []byte, buckets int) uint16 {
	hash := mix.Hash(0, uint64(crc32.Checksum(withoutZeroFraction(text), castagnoli)))
	return uint16(hash >> 32 * uint64(buckets) >> 32)
}

// partitionTexts cuts its sections from room, which it first makes large enough.
func partitionTexts(texts names.List, sides []sideMask, buckets int, room *textSection) []textSection {
	bucket := make([]uint16, len(sides))
	sizes := make([]Segment, buckets)
	for i := range sides {
		text := texts.At(i)
		bucket[i] = bucketOf(text, buckets)
		sizes[bucket[i]].Texts++
		sizes[bucket[i]].Bytes += int64(len(text))
	}

	room.Data = memory.Fit(room.Data, len(texts.Data))
	room.End = memory.Fit(room.End, len(sides))
	room.index = memory.Fit(room.index, len(sides))
	room.sides = memory.Fit(room.sides, len(sides))
	rest := *room
	sections := make([]textSection, buckets)
	for i, size := range sizes {
		list := names.List{Data: cutOff(&rest.Data, int(size.Bytes)), End: cutOff(&rest.End, size.Texts)}
		sections[i] = textSection{list, cutOff(&rest.index, size.Texts), cutOff(&rest.sides, size.Texts)}
	}

	for i, mask := range sides {
		m := &sections[bucket[i]]
		m.Add(texts.At(i))
		m.index = append(m.index, int32(i))
		m.sides = append(m.sides, mask)
	}
	return sections
}

// cutOff returns an empty slice that has the first elements of rest for its room.
func cutOff[T comparable](rest *[]T, room int) []T {
	first := (*rest)[:0:room]
	*rest = (*rest)[room:]
	return first
}

func (job Job) chunkName(part, chunk int) string {
	return fmt.Sprintf("%s-%d", job.scratch("texts", part), chunk)
}

// textChunks names the chunks that have texts, in the order of the input, and gives their sizes.
func (job Job) textChunks(s State) (files []string, texts []int) {
	for index, p := range s.Parts {
		for i, c := range p.Chunks {
			if c.Texts > 0 {
				files = append(files, job.chunkName(index, i))
				texts = append(texts, c.Texts)
			}
		}
	}
	return files, texts
}

// Bucket is the outcome of one bucket of texts.
type Bucket struct {
	Segment
	OnBothSides int    // texts that name two vertices
	Twin        string // a text such as 12.0, if the text 12 is a name too
}

// Distinct writes the distinct texts of a shard's buckets, and tells each chunk which of them its own are.
func (job Job) Distinct(ctx context.Context, s State, shard int) ([]Bucket, error) {
	chunks, _ := job.textChunks(s)
	lo, hi := parallel.Share(s.NameBuckets, shard, job.Shards)
	if len(chunks) == 0 || lo == hi {
		return nil, nil
	}
	files, err := metTexts.OpenSections(ctx, job.Store.OnDisk(), chunks, s.NameBuckets)
	if err != nil {
		return nil, err
	}

	buckets := make([]Bucket, hi-lo)
	tables := make([]names.Table, job.goroutines(bucketMemory))
	return buckets, parallel.Try(ctx, hi-lo, len(tables), func(worker, i int) (err error) {
		buckets[i], err = job.distinguish(ctx, files, lo+i, &tables[worker])
		return err
	})
}

func (job Job) distinguish(ctx context.Context, files workdir.Shuffle[textSection], bucket int, table *names.Table) (Bucket, error) {
	table.Reset()
	var found distinct
	var renamed [][]renaming // by chunk
	var tokens []names.Token
	err := files.Stream(ctx, bucket, func(m textSection) {
		tokens = table.Tokens(tokens[:0], m.List)
		list := make([]renaming, len(m.index))
		for i, index := range m.index {
			text := ^tokens[i]
			if int(text) == len(found.first) {
				found.first = append(found.first, firstOccurrence{int32(len(renamed)), index})
				found.sides = append(found.sides, 0)
			}
			found.sides[text] |= m.sides[i]
			list[i] = renaming{index, text}
		}
		renamed = append(renamed, list)
	})
	if err != nil {
		return Bucket{}, err
	}

	result := Bucket{Segment: Segment{Texts: len(table.End), Bytes: int64(len(table.Data))}}
	for i := range table.End {
		if found.sides[i] == 1<<names.Left|1<<names.Right {
			result.OnBothSides++
		}
		text := table.At(i)
		whole := withoutZeroFraction(text)
		if len(whole) == len(text) {
			continue
		}
		switch token, known := table.Find(whole); {
		case known && token >= 0:
			found.decimals = append(found.decimals, decimal{token, int32(found.sides[i])})
		case known && found.sides[i]&found.sides[^token] != 0 && (result.Twin == "" || string(text) < result.Twin):
			result.Twin = string(text)
		}
	}

	store := job.Store.OnDisk()
	return result, errors.Join(
		segments.Put(ctx, store, segmentName(bucket, files.Receivers()), table.List),
		distincts.Put(ctx, store, job.scratch("distinct", bucket), found),
		renamings.PutSections(ctx, store, job.scratch("rename", bucket), renamed),
	)
}

func (job Job) scratchNames(what string, count int) []string {
	files := make([]string, count)
	for i := range files {
		files[i] = job.scratch(what, i)
	}
	return files
}
