package results

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format/input"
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
	err = withText(ctx, path, func(content *bufio.Reader) error {
		head, _ := content.Peek(1024) // a fault comes up again when the bytes are read
		if bytes.HasPrefix(head, []byte("PAR1\x15")) || bytes.HasPrefix(head, []byte(`{"`)) {
			pairs, err = readRecords(ctx, path)
		} else {
			pairs, err = readDelimited(path, content, head)
		}
		return err
	})
	return pairs, err
}

func readRecords(ctx context.Context, path string) (pairs []Pair, err error) {
	source := input.Source{Files: []input.File{{Path: path, Name: path}}, Once: []bool{false}}
	err = input.ReadNamed(ctx, source, func(e graph.NamedEdge, l *input.Layout) {
		if !l.Weighted {
			e.Weight = math.NaN()
		}
		pairs = append(pairs, Pair{e, int64(len(pairs) + 1)})
	})
	return pairs, err
}

// eachRecord calls visit with each row that is not blank, and places any fault at its line.
func eachRecord(path string, content io.Reader, delimiter byte, visit func(fields [][]byte, line int64) error) error {
	s := text.NewScanner(content, 0, math.MaxInt64)
	for fields, ok := s.NextRecord(delimiter); ok; fields, ok = s.NextRecord(delimiter) {
		if slices.ContainsFunc(fields, func(field []byte) bool { return len(field) > 0 }) {
			if err := visit(fields, s.Line); err != nil {
				return input.At(path, s.Line, err)
			}
		}
	}
	return input.At(path, s.Line, s.Err())
}

func finite(field []byte) (float64, error) {
	x, err := strconv.ParseFloat(string(field), 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, fmt.Errorf("%s is not a finite number", input.Show(field))
	}
	return x, nil
}

func readDelimited(path string, content io.Reader, head []byte) (pairs []Pair, err error) {
	first, _ := text.CutLine(bytes.TrimLeft(head, "\r\n"))
	delimiter := byte(text.Blanks)
	if at := slices.IndexFunc([]byte("\t,;"), func(c byte) bool { return bytes.IndexByte(first, c) >= 0 }); at >= 0 {
		delimiter = "\t,;"[at]
	}
	name := func(field []byte) string {
		if delimiter == ',' && runsAsFormula(field) {
			field = bytes.TrimPrefix(field, []byte("'"))
		}
		return string(field)
	}
	width := 0
	err = eachRecord(path, content, delimiter, func(fields [][]byte, line int64) (err error) {
		isFirst := width == 0
		if isFirst {
			width = len(fields)
		}
		if len(fields) != width || width < 2 || width > 3 {
			return errors.New("a pair is a source, a target and, if the first row has one, a weight")
		}
		if isFirst && bytes.EqualFold(fields[0], []byte("source")) && bytes.EqualFold(fields[1], []byte("target")) {
			return nil
		}
		pair := Pair{graph.NamedEdge{Source: name(fields[0]), Target: name(fields[1]), Weight: math.NaN()}, line}
		if width == 3 {
			pair.Weight, err = finite(fields[2])
		}
		pairs = append(pairs, pair)
		return err
	})
	return pairs, err
}

// Row is a row of a certificate.
type Row struct {
	Kind, Name, Parent string
	Value              float64
	Line               int64
}

// ReadCertificate reads a certificate's rows. It checks their form, not their meaning.
func ReadCertificate(ctx context.Context, path string) (rows []Row, err error) {
	headed := false
	err = withText(ctx, path, func(content *bufio.Reader) error {
		return eachRecord(path, content, '\t', func(fields [][]byte, line int64) error {
			if !headed {
				headed = true
				if string(bytes.Join(fields, []byte{'\t'})) != strings.Join(certificateHeader, "\t") {
					return errors.New("a certificate starts with the header: kind, name, value, parent")
				}
				return nil
			}
			if len(fields) < 3 || len(fields) > 4 || len(fields[1]) == 0 {
				return errors.New("a row is a kind, a name, a value and a parent")
			}
			value, err := finite(fields[2])
			rows = append(rows, Row{string(fields[0]), string(fields[1]), string(bytes.Join(fields[3:], nil)), value, line})
			return err
		})
	})
	if err == nil && !headed {
		err = input.At(path, 1, errors.New("the certificate is empty"))
	}
	return rows, err
}
