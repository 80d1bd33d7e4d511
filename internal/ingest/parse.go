package ingest

import (
	"cmp"
	"context"
	"errors"
	"math/bits"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/store/blob"
	"example.com/augmatch/internal/store/names"
	"example.com/augmatch/internal/store/packed"
)

// Parsed is the outcome of one part. A fault is data, because only Check can tell its line.
type Parsed struct {
	Done   bool
	Tally  input.Tally
	Rows   int64
	Chunks []chunk
	Fault  *input.Error
}

// chunk is a run of a part's rows whose texts were numbered together, from 0.
type chunk struct {
	Rows  int64
	Texts int
}

// A chunk ends when its texts pass either limit, times the job's scale, so that no reader holds all the names.
const (
	chunkTexts = 1 << 18
	chunkBytes = 12 << 20
)

// parseMemory is what one goroutine of Parse may take, beside its bitmaps.
const parseMemory = 48 << 20

// scale makes chunks larger where memory allows. A name is passed on once for each chunk that has it,
// and each bucket reads a range of each chunk.
func (job Job) scale() int {
	const most, unknown = 8, 2
	if job.Store.Memory == 0 {
		return unknown
	}
	return int(min(max(1, job.Store.Memory/32/parseMemory), most))
}

func (job Job) chunkLimits() (texts, bytes int) {
	return cmp.Or(job.ChunkTexts, chunkTexts*job.scale()), chunkBytes * job.scale()
}

const (
	rowsKind    = "rows"
	numbersKind = "numbers"
)

// Parse reads a shard's parts.
func (job Job) Parse(ctx context.Context, s State, shard int) ([]Parsed, error) {
	lo, hi := parallel.Share(len(s.Parts), shard, job.Shards)
	parsed := make([]Parsed, hi-lo)
	buffers := make([]parseBuffers, job.goroutines(parseMemory*int64(job.scale())))
	err := parallel.Try(ctx, hi-lo, len(buffers), func(worker, i int) error {
		p := parser{job: job, state: s, part: lo + i, Parsed: &parsed[i], parseBuffers: &buffers[worker]}
		err := p.parse(ctx)
		p.Fault, _ = errors.AsType[*input.Error](err)
		p.Done = true
		return err
	})
	if _, isFault := errors.AsType[*input.Error](err); isFault {
		return parsed, nil
	}
	return parsed, err
}

type parser struct {
	*Parsed
	*parseBuffers
	job   Job
	state State
	part  int

	numbers   [2]names.Set // by side
	flat      [2][]uint64
	sides     []sideMask // by text
	settled   int        // how many of the first texts are known to be on every side
	chunkRows int64
	countedAt int64 // the rows at which the names were last counted
}

// parseBuffers serve one part after another.
type parseBuffers struct {
	batch  names.Table // the texts of the rows not yet emitted
	table  names.Table // those of the chunk
	tokens []names.Token
	sorted textSection
}

func (p *parser) parse(ctx context.Context) error {
	store := p.job.Store
	out, err := blob.Create(ctx, store.Dir.Path(p.job.scratch("rows", p.part)))
	if err != nil {
		return err
	}
	defer out.Abort()

	part := p.state.Parts[p.part]
	layout := p.state.Layouts[part.File]
	p.table.Reset()
	p.batch.Reset()
	p.batch.Hasty = true
	given := &p.batch
	if layout.KeepsTokens() {
		given = &p.table
	}
	r := input.Reader{Options: p.job.Rules.Options, Table: given, Emit: func(rows []graph.Edge) error {
		p.lookUp(rows)
		p.meet(rows)
		p.makeRoom()
		var body packed.Writer
		packed.Put(&body, rows)
		if err := out.WriteAll(store.Frame(rowsKind, &body)); err != nil {
			return err
		}
		if p.chunkIsFull() && !layout.KeepsTokens() {
			return p.endChunk(ctx)
		}
		return nil
	}}
	p.Tally, err = r.ReadPart(ctx, layout, part.Part)
	if err != nil {
		return err
	}

	var body packed.Writer
	for side, set := range p.numbers {
		set.AddBitmap(p.flat[side])
		set.Pack(&body)
	}
	return errors.Join(out.Commit(), p.endChunk(ctx), store.Write(ctx, p.job.scratch("numbers", p.part), numbersKind, &body))
}

// lookUp changes the rows' tokens from the batch's to the chunk's.
func (p *parser) lookUp(rows []graph.Edge) {
	if len(p.batch.End) == 0 {
		return
	}
	if len(p.table.End) == 0 && len(p.batch.End) >= len(rows) {
		texts, bytes := p.job.chunkLimits()
		size := int(p.size())
		p.table.Reserve(min(texts+2*len(rows), size/4), min(bytes+2*names.HastyBytes, size))
	}
	p.tokens = p.table.Tokens(p.tokens[:0], p.batch.List)
	p.batch.Reset()
	for i, row := range rows {
		if row.U < 0 {
			rows[i].U = p.tokens[^row.U]
		}
		if row.V < 0 {
			rows[i].V = p.tokens[^row.V]
		}
	}
}

// size is about how many bytes the part has.
func (p *parser) size() int64 {
	part := p.state.Parts[p.part]
	return min(part.To, p.state.Layouts[part.File].Size) - part.From
}

// meet notes on which side each name occurs.
func (p *parser) meet(rows []graph.Edge) {
	p.sides = append(p.sides, make([]sideMask, len(p.table.End)-len(p.sides))...)
	targets := sideOfTargets(p.state)
	p.Rows += int64(len(rows))
	p.chunkRows += int64(len(rows))

	// All ends' bits together are negative if there is a text, and otherwise at least the largest number.
	var ends names.Token
	for _, row := range rows {
		ends |= row.U | row.V
	}
	if ends < 0 || ends >= flatNumbers {
		for _, row := range rows {
			p.note(names.Left, row.U)
			p.note(targets, row.V)
		}
		for p.settled < len(p.sides) && p.sides[p.settled] == 1<<names.Left|1<<targets {
			p.settled++
		}
		return
	}

	sourceBits, targetBits := p.flatUpTo(names.Left, ends), p.flatUpTo(targets, ends)
	for _, row := range rows {
		sourceBits[row.U>>6] |= 1 << (row.U & 63)
		targetBits[row.V>>6] |= 1 << (row.V & 63)
	}
}

// makeRoom counts the numbers now and then, since more of them let more rows stay in memory. Texts
// do not count: reading them takes more than the solve will, so rows would only add to the peak.
func (p *parser) makeRoom() {
	if p.Rows < p.countedAt+p.countedAt/4 {
		return
	}
	p.countedAt = p.Rows
	count := 0
	for side, set := range p.numbers {
		count += set.Len()
		for _, word := range p.flat[side] {
			count += bits.OnesCount64(word)
		}
	}
	p.job.holdRowsOf(count)
}

// Numbers below flatNumbers, the commonest names by far, are first noted in a bitmap without pages.
const flatNumbers = 1 << 24

func (p *parser) flatUpTo(side names.Side, largest names.Token) []uint64 {
	missing := int(largest>>6) + 1 - len(p.flat[side])
	p.flat[side] = append(p.flat[side], make([]uint64, max(0, missing))...)
	return p.flat[side]
}

func (p *parser) note(side names.Side, token names.Token) {
	if token >= 0 {
		p.numbers[side].Add(token)
	} else if int(^token) >= p.settled {
		p.sides[^token] |= 1 << side
	}
}

func (p *parser) chunkIsFull() bool {
	texts, bytes := p.job.chunkLimits()
	return len(p.table.End) >= texts || len(p.table.Data) >= bytes
}

func (p *parser) endChunk(ctx context.Context) error {
	name := p.job.chunkName(p.part, len(p.Chunks))
	p.Chunks = append(p.Chunks, chunk{p.chunkRows, len(p.sides)})
	p.chunkRows = 0
	if len(p.sides) == 0 {
		return nil
	}

	sections := partitionTexts(p.table.List, p.sides, p.state.NameBuckets, &p.sorted)
	p.table.Reset()
	p.sides, p.settled = p.sides[:0], 0
	return metTexts.PutSections(ctx, p.job.Store.OnDisk(), name, sections)
}

func sideOfTargets(s State) names.Side {
	if s.Graph.Report.Bipartite {
		return names.Right
	}
	return names.Left
}
