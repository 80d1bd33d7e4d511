package verify

import (
	"context"
	"errors"
	"math"
	"slices"

	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/kernel/parallel"
)

// partSize is how many bytes of a file one reader takes. It is a variable for the tests.
var partSize int64 = 8 << 20

// mostReaders caps the memory of the readers' buffers and tables of names.
const mostReaders = 8

// errParts means that the parts of a file cannot be trusted to have been read as the whole would.
var errParts = errors.New("the input must be read in order")

// pass reads every row, in parallel where the input and the rule for repeats allow it.
func (c *checker) pass(ctx context.Context) (input.Report, error) {
	if c.Points != nil {
		return c.passOverPoints(ctx)
	}
	// A sum of floats depends on the order of its terms.
	if c.Duplicates != "sum" && c.Source.Rows == nil && !slices.Contains(c.Source.Once, true) {
		report, err := c.passInParts(ctx)
		if !errors.Is(err, errParts) {
			return report, err
		}
		c.forgetRows()
	}

	r := c.newReader()
	return r.ReadAll(ctx, c.Source, func(l *input.Layout) error { return c.load(ctx, input.Report{Bipartite: l.Bipartite, Ends: l.Ends}) })
}

// load reads the matching and the certificate, once the input has shown whether it is bipartite.
func (c *checker) load(ctx context.Context, report input.Report) error {
	if c.loaded {
		return nil
	}
	c.loaded = true
	c.vertices.bipartite = report.Bipartite

	if c.HasCapacities() || c.HasMinimums || !c.Tables.IsEmpty() {
		if err := c.loadRules(report); err != nil {
			return err
		}
	}
	if err := c.loadPairs(ctx); err != nil {
		return err
	}
	c.seatFixed()
	if c.Certificate == "" {
		return nil
	}
	if err := c.loadCertificate(ctx); err != nil {
		return err
	}
	if c.canScreen() {
		c.screen = newScreen(c.vertices.known.ids, c.certificate.weight[0].price)
	}
	return nil
}

func (c *checker) forgetRows() {
	c.doubtful.clear()
	c.observed = observed{doubtful: c.doubtful}
	for i := range c.pairs.list {
		c.pairs.list[i].gain = math.NaN()
	}
	for _, r := range c.rulings.list {
		r.W = math.NaN()
	}
}

type filePart struct {
	layout *input.Layout
	input.Part
	tally input.Tally
}

func (c *checker) passInParts(ctx context.Context) (input.Report, error) {
	var report input.Report
	var parts []filePart
	for _, file := range c.Source.Files {
		layout, err := input.Inspect(ctx, file, c.Options)
		if err != nil {
			return report, err
		}
		if err := report.Admit(layout); err != nil {
			return report, err
		}
		for _, part := range layout.Parts(partSize) {
			parts = append(parts, filePart{layout: layout, Part: part})
		}
	}
	if err := c.load(ctx, report); err != nil {
		return report, err
	}

	err := parallel.Try(ctx, len(parts), min(mostReaders, parallel.Workers()), func(_, i int) (err error) {
		parts[i].tally, err = c.newReader().ReadPart(ctx, parts[i].layout, parts[i].Part)
		return err
	})
	if _, isFault := errors.AsType[*input.Error](err); isFault {
		return report, errParts // only a reader from the start knows the line
	}
	if err != nil {
		return report, err
	}
	err = closeFiles(&report, parts)
	return report, err
}

// closeFiles checks that the parts of each file meet, and that they hold what its header says.
func closeFiles(report *input.Report, parts []filePart) error {
	var file input.Tally
	for _, p := range parts {
		if p.From == 0 {
			file = input.Tally{}
		} else if p.tally.Start != file.End {
			return errParts // a quoted line break straddles the cut
		}
		file.Add(p.tally)

		if p.To != input.Whole.To {
			continue
		}
		if err := report.Close(p.layout, file); err != nil {
			return err
		}
	}
	return nil
}
