package results

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/edgelist"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/table"
)

var errPair = errors.New("a pair is a source, a target and, if the first row has one, a weight")

// PairRow is a row of a matching file. Its names are valid only during the visit, and its weight is NaN if the file has none.
type PairRow struct {
	Source, Target []byte
	Weight         float64
	Line           int64
}

// VisitPairs reads a matching from any table, and calls visit with some rows at a time. The header is
// optional, and so are the weights.
func VisitPairs(ctx context.Context, path string, visit func([]PairRow) error) error {
	t, err := input.OpenTable(ctx, path, input.Reading{}, func(first []string) bool {
		return len(first) > 1 && strings.EqualFold(first[0], "source") && strings.EqualFold(first[1], "target")
	})
	if err != nil {
		return err
	}
	defer t.Close()

	roles, err := pairColumns(t)
	if err != nil {
		return input.At(t.Layout.Name, t.Line, err)
	}
	delimiter := t.Layout.Table.Delimiter
	parse := func(b *batch[PairRow], row *table.Row) (err error) {
		source, target := &row.Cells[roles.Source], &row.Cells[roles.Target]
		if source.Kind == table.Blank || target.Kind == table.Blank || roles.Weight != format.NoColumn && row.Cells[roles.Weight].Kind == table.Blank {
			return errPair
		}
		weight := math.NaN()
		if roles.Weight != format.NoColumn {
			weight, err = finite(&row.Cells[roles.Weight])
		}
		if err != nil {
			return err
		}

		pair := b.add()
		pair.Source = Unguarded(b.keep(source), delimiter)
		pair.Target = Unguarded(b.keep(target), delimiter)
		pair.Weight = weight
		pair.Line = row.Line
		return nil
	}
	return eachBatch(ctx, t, parse, visit)
}

// pairColumns goes by position, unless the format always names its columns. A result's own file may
// carry more columns after its three.
func pairColumns(t *input.Table) (format.Roles, error) {
	switch {
	case len(t.Header) > 3 && slices.Equal(t.Header[:3], pairHeader(input.Carried{})): // the others were carried
		return format.Roles{Source: 0, Target: 1, Weight: 2}, nil
	case t.Header != nil && t.Layout.Table.Delimiter == 0:
		var chosen format.Layout
		err := edgelist.Assign(&chosen, t.Sample, format.Options{})
		return chosen.Table.Roles, err
	case t.Width == 3:
		return format.Roles{Source: 0, Target: 1, Weight: 2}, nil
	case t.Width == 2 || t.Width == 0 && len(t.Rows) == 0:
		return format.Roles{Source: 0, Target: 1, Weight: format.NoColumn}, nil
	}
	return format.Roles{}, errPair
}

// Unguarded takes off the apostrophe that keeps a spreadsheet from running a name in a CSV file.
func Unguarded(name []byte, delimiter byte) []byte {
	if delimiter == ',' && runsAsFormula(name) {
		return bytes.TrimPrefix(name, []byte("'"))
	}
	return name
}

func finite(cell *table.Cell) (float64, error) {
	if x, ok := number.Short(cell.Text, true); ok {
		return x, nil
	}
	x, err := cell.Float(number.LikelyPoint)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, fmt.Errorf("%s is not a finite number", input.Show(cell.Append(nil)))
	}
	return x, nil
}
