package input

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format/text"
	"example.com/augmatch/internal/store/blob"
	"example.com/augmatch/internal/store/names"
)

// batchSize keeps a batch of rows in cache.
const batchSize = 1 << 14

// Reader turns files into batches of rows. A row is an edge between two tokens, as the file
// gives it, even a loop. A row whose weight is NaN only says that its vertex exists.
type Reader struct {
	Options Options
	Table   *names.Table
	Emit    func(rows []graph.Edge) error // may change rows, but not keep them

	layout  *Layout
	batch   []graph.Edge
	tally   Tally
	failure error // from Emit or the context, and so not the file's fault
	stopped func() error
}

// ReadPart reads one part of a file. The line in an *Error counts from the part's start.
func (r *Reader) ReadPart(ctx context.Context, l *Layout, part Part) (Tally, error) {
	if l.Format == Parquet {
		return r.read(ctx, l, func() error { return r.readParquet(ctx, part) })
	}
	offset := int64(0)
	if part.From > 0 {
		offset = part.From - 1
	}
	raw, err := blob.Open(ctx, l.Path, offset)
	if err != nil {
		return Tally{}, err
	}
	defer raw.Close()
	if part.From > 0 {
		s := text.NewScanner(raw, offset, part.To)
		s.SkipToLF()
		return r.read(ctx, l, func() error { return r.readText(s) })
	}
	content, err := decode(raw, r.Options.Encoding)
	defer content.close()
	if err != nil {
		return Tally{}, At(l.Name, 0, err)
	}
	return r.readFromStart(ctx, l, content, part.To)
}

func (r *Reader) readFromStart(ctx context.Context, l *Layout, content io.Reader, stop int64) (Tally, error) {
	return r.read(ctx, l, func() error {
		if _, err := io.CopyN(io.Discard, content, l.Offset); err != nil && !errors.Is(err, io.EOF) {
			return At(l.Name, 0, err)
		}
		if l.Format == spooled {
			return r.readSpool(content)
		}
		s := text.NewScanner(content, l.Offset, stop)
		s.Read = l.LinesBefore
		return r.readText(s)
	})
}

func (r *Reader) read(ctx context.Context, l *Layout, rows func() error) (Tally, error) {
	if r.batch == nil {
		r.batch = make([]graph.Edge, 0, batchSize)
	}
	r.layout, r.batch, r.tally, r.failure, r.stopped = l, r.batch[:0], Tally{}, nil, ctx.Err
	err := rows()
	if err == nil {
		err = r.flush()
	}
	return r.tally, cmp.Or(ctx.Err(), r.failure, err)
}

func (r *Reader) readText(s *text.Scanner) (err error) {
	r.tally.Start = s.Offset()
	switch r.layout.Format {
	case MatrixMarket:
		err = r.readMatrix(s)
	case DIMACS:
		err = r.readDimacs(s)
	case METIS:
		err = r.readMetis(s)
	case JSONLines:
		err = r.readJSON(s)
	default:
		err = r.readTable(s)
	}
	if err == nil {
		err = s.Err()
	}
	r.tally.End, r.tally.Lines = s.Offset(), s.Read
	return At(r.layout.Name, s.Line, err)
}

func (r *Reader) flush() error {
	if r.failure = r.stopped(); r.failure == nil && len(r.Table.End) > names.MaxVertices {
		r.failure = At(r.layout.Name, 0, names.ErrTooMany)
	}
	if r.failure == nil && len(r.batch) > 0 {
		r.failure = r.Emit(r.batch)
	}
	r.batch = r.batch[:0]
	return r.failure
}

func (r *Reader) push(u, v names.Token, w float64) error {
	if r.batch = append(r.batch, graph.Edge{U: u, V: v, W: w}); len(r.batch) == cap(r.batch) {
		return r.flush()
	}
	return nil
}

// add emits an edge, with weight 1 if the file's weights are not to be used.
func (r *Reader) add(u, v names.Token, w float64) (err error) {
	if !r.layout.Weighted {
		w = 1
	}
	if w, err = r.Options.admit(w); err != nil {
		return err
	}
	return r.push(u, v, w)
}

func (r *Reader) addVertex(v names.Token) error { return r.push(v, v, math.NaN()) }

// addNamed emits an entry of the file whose ends are named by text.
func (r *Reader) addNamed(source, target []byte, w float64) error {
	u, err := r.token(source, "source")
	if err != nil {
		return err
	}
	v, err := r.token(target, "target")
	if err != nil {
		return err
	}
	r.tally.Entries++
	return r.add(u, v, w)
}

func (r *Reader) token(name []byte, column string) (names.Token, error) {
	if !utf8.Valid(name) {
		if r.Options.Encoding != "" || r.layout.Format == spooled {
			return 0, fmt.Errorf("the %s %s is not valid UTF-8", column, Show(name))
		}
		var err error
		if name, err = charmap.Windows1252.NewDecoder().Bytes(name); err != nil || bytes.ContainsRune(name, utf8.RuneError) {
			return 0, fmt.Errorf("the %s is neither UTF-8 nor Windows-1252; name its code page with --encoding", column)
		}
		r.tally.Legacy = true
	}
	switch {
	case len(name) == 0:
		return 0, fmt.Errorf("the %s is missing", column)
	case len(name) > names.MaxLength:
		return 0, fmt.Errorf("the %s %s is longer than %d bytes", column, Show(name), names.MaxLength)
	case bytes.IndexByte(name, 0) >= 0:
		return 0, fmt.Errorf("the %s %s holds a zero byte", column, Show(name))
	}
	return r.Table.Token(name), nil
}

// numbered returns the token of a vertex that a format identifies by number.
func (r *Reader) numbered(id int64) names.Token {
	if id < names.NumberLimit {
		return names.Token(id)
	}
	return r.Table.Token(strconv.AppendInt(nil, id, 10))
}

// index parses a vertex number from 1 up to most.
func index(field []byte, most int64) (int64, error) {
	id, ok := wholeNumber(field)
	if !ok || id < 1 || id > most {
		return 0, fmt.Errorf("%s is not a vertex number from 1 to %d", Show(field), most)
	}
	return id, nil
}

// words splits a line at blanks, reusing list.
func words(list [][]byte, line []byte) [][]byte {
	list = list[:0]
	for word := range bytes.FieldsSeq(line) {
		list = append(list, word)
	}
	return list
}
