package results

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/text"
	"example.com/augmatch/internal/store/blob"
)

// Pair is a row of a matching file. Its weight is NaN if the file has none.
type Pair struct {
	graph.NamedEdge
	Line int64
}

// withText opens a file, unpacked and decoded.
func withText(ctx context.Context, path string, use func(*bufio.Reader) error) error {
	raw, err := blob.Open(ctx, path, 0)
	if err != nil {
		return err
	}
	defer raw.Close()
	content, err := input.Decode(raw)
	if err != nil {
		return input.At(path, 0, err)
	}
	defer content.Close()
	return use(bufio.NewReader(content))
}

// ReadPairs reads a matching in any format that WritePairs writes, told apart by content.
// The header of delimited text is optional, and so are the weights.
func ReadPairs(ctx context.Context, path string) (pairs []Pair, err error) {
	err = VisitPairs(ctx, path, func(rows []PairRow) error {
		for _, row := range rows {
			pairs = append(pairs, Pair{graph.NamedEdge{Source: string(row.Source), Target: string(row.Target), Weight: row.Weight}, row.Line})
		}
		return nil
	})
	return pairs, err
}

// PairRow is a Pair whose names are valid only during the visit.
type PairRow struct {
	Source, Target []byte
	Weight         float64
	Line           int64
}

// VisitPairs is ReadPairs without keeping the pairs. It calls visit with some at a time.
func VisitPairs(ctx context.Context, path string, visit func([]PairRow) error) error {
	return withText(ctx, path, func(content *bufio.Reader) error {
		head, _ := content.Peek(1024) // a fault comes up again when the bytes are read
		if isRecords(head) {
			return eachPairRecord(ctx, path, visit)
		}
		delimiter := delimiterOf(head)
		return eachBatch(ctx, path, content, delimiter, pairParser(delimiter), visit)
	})
}

// isRecords reports whether a file starts as Parquet or JSON Lines does.
func isRecords(head []byte) bool {
	return bytes.HasPrefix(head, []byte("PAR1\x15")) || bytes.HasPrefix(head, []byte(`{"`))
}

func eachPairRecord(ctx context.Context, path string, visit func([]PairRow) error) error {
	var fault error
	row := int64(0)
	source := input.Source{Files: []input.File{{Path: path, Name: path}}, Once: []bool{false}}
	err := input.ReadNamed(ctx, source, func(e graph.NamedEdge, l *input.Layout) {
		if !l.Weighted {
			e.Weight = math.NaN()
		}
		row++
		if fault == nil {
			fault = visit([]PairRow{{[]byte(e.Source), []byte(e.Target), e.Weight, row}})
		}
	})
	return cmp.Or(fault, err)
}

func pairParser(delimiter byte) parser[PairRow] {
	width := 0
	return func(rows []PairRow, fields [][]byte, line int64) (_ []PairRow, err error) {
		isFirst := width == 0
		if isFirst {
			width = len(fields)
		}
		if len(fields) != width || width < 2 || width > 3 {
			return rows, errors.New("a pair is a source, a target and, if the first row has one, a weight")
		}
		if isFirst && bytes.EqualFold(fields[0], []byte("source")) && bytes.EqualFold(fields[1], []byte("target")) {
			return rows, nil
		}

		weight := math.NaN()
		if width == 3 {
			weight, err = finite(fields[2])
		}
		return append(rows, PairRow{unguarded(fields[0], delimiter), unguarded(fields[1], delimiter), weight, line}), err
	}
}

// delimiterOf judges by the first line that is not empty.
func delimiterOf(head []byte) byte {
	first, _ := text.CutLine(bytes.TrimLeft(head, "\r\n"))
	for _, delimiter := range []byte("\t,;") {
		if bytes.IndexByte(first, delimiter) >= 0 {
			return delimiter
		}
	}
	return text.Blanks
}

// unguarded takes off the apostrophe that keeps a spreadsheet from running a name in a CSV file.
func unguarded(name []byte, delimiter byte) []byte {
	if delimiter == ',' && runsAsFormula(name) {
		return bytes.TrimPrefix(name, []byte("'"))
	}
	return name
}

func finite(field []byte) (float64, error) {
	if x, ok := number.Short(field, true); ok {
		return x, nil
	}
	x, err := strconv.ParseFloat(string(field), 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, fmt.Errorf("%s is not a finite number", input.Show(field))
	}
	return x, nil
}
