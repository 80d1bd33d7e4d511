package input

import (
	"errors"
	"fmt"
	"math"

	"example.com/augmatch/internal/format/text"
	"example.com/augmatch/internal/mix"
)

// readMetisHeader parses "vertices edges [fmt [ncon]]". The digits of fmt say whether there
// are vertex sizes, vertex weights and edge weights.
func readMetisHeader(line []byte) (m matrixLayout, edges int64, ok bool) {
	header, ok := wholeNumbers(words(nil, line))
	if !ok || len(header) < 2 || len(header) > 4 {
		return m, 0, false
	}
	header = append(header, 0, 0)
	format, constraints := header[2], max(1, header[3])
	if format > 111 || format%10 > 1 || format/10%10 > 1 || constraints > 1<<20 {
		return m, 0, false
	}
	return matrixLayout{Rows: header[0], Values: int(format % 10), Leading: int(format/100 + format/10%10*constraints)}, header[1], true
}

// neighbours calls visit with each neighbour and weight on a vertex's line.
func (m *matrixLayout) neighbours(fields [][]byte, visit func(id int64, w float64) error) error {
	if len(fields) == 0 {
		return nil
	}
	if len(fields) < m.Leading || (len(fields)-m.Leading)%(1+m.Values) != 0 {
		return fmt.Errorf("the line has %d numbers, which does not fit the header's format", len(fields))
	}
	for i := m.Leading; i < len(fields); i += 1 + m.Values {
		id, err := index(fields[i], m.Rows)
		w := 1.0
		if err == nil && m.Values > 0 {
			w, err = parseNumber(fields[i+1], decimalPoint)
		}
		if err == nil {
			err = visit(id, w)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// metisEvidence is what a sample shows when it is read as METIS.
type metisEvidence struct {
	consistent bool // every edge within it is listed at both its ends
	ragged     bool // its lines differ in length, as an edge list's do not
	complete   bool // it has exactly the declared edges
	mutual     int
}

func weighMetis(s sample) (e metisEvidence) {
	var (
		m                        matrixLayout
		fields                   [][]byte
		vertex, declared, listed int64
		width, different, rows   int
	)
	open := map[uint64]bool{} // edges listed at their lower end only, so far
	for l := range s.lines() {
		if isComment(l.text) || width == 0 && len(l.text) == 0 {
			continue
		}
		if fields = words(fields, l.text); width == 0 {
			var ok bool
			if m, declared, ok = readMetisHeader(l.text); !ok || m.Rows > math.MaxInt32 {
				return metisEvidence{}
			}
			width = len(fields)
			continue
		}
		if vertex++; len(fields) == 0 {
			continue
		}
		if rows++; len(fields) != width {
			different++
		}
		err := m.neighbours(fields, func(id int64, _ float64) error {
			pair := mix.Pack(int32(vertex), int32(id))
			if listed++; vertex > m.Rows || id == vertex || id < vertex && !open[pair] {
				return errors.ErrUnsupported
			}
			if open[pair] = id > vertex; id < vertex {
				e.mutual++
			}
			return nil
		})
		if err != nil {
			return metisEvidence{}
		}
	}
	for pair, oneSided := range open {
		if oneSided && int64(uint32(pair)) <= vertex {
			return metisEvidence{}
		}
	}
	e.consistent, e.ragged = width > 0, different > rows/8
	e.complete = s.whole && listed == 2*declared && (listed > 0 || vertex == m.Rows && vertex > 1)
	return e
}

func (l *Layout) metisOrTable(s sample) (string, error) {
	e := weighMetis(s)
	switch extension := l.extension(); {
	case extension == ".metis":
		return METIS, nil
	case !e.consistent && extension == ".graph" && isRagged(s):
		return METIS, nil // its reader names the fault
	case !e.consistent:
		return Delimited, nil
	case e.ragged && (e.mutual > 0 || !s.whole), extension == ".graph" && (e.complete || e.mutual > 0):
		return METIS, nil
	case e.complete && e.mutual > 0 || !s.whole && e.mutual > 8:
		return "", l.fault(0, "this reads both as METIS and as an edge list; pass --format metis or --format delimited")
	}
	return Delimited, nil
}

func isRagged(s sample) bool {
	widths := map[int]bool{}
	for l := range s.lines() {
		if len(l.text) > 0 && !isComment(l.text) {
			if _, _, ok := readMetisHeader(l.text); !ok && len(widths) == 0 {
				return false
			}
			widths[len(words(nil, l.text))] = true
		}
	}
	return len(widths) > 1
}

func (l *Layout) inspectMetis(s sample) error {
	if l.Bipartite {
		return l.fault(0, "a METIS graph has one kind of vertex, so --bipartite does not apply")
	}
	for ln := range s.lines() {
		if len(ln.text) == 0 || isComment(ln.text) {
			continue
		}
		var ok bool
		if l.Matrix, l.Declared, ok = readMetisHeader(ln.text); !ok {
			return l.fault(ln.number, "the METIS header should read: VERTICES EDGES [FMT [NCON]], where FMT has up to three binary digits")
		}
		l.Offset, l.LinesBefore, l.DeclaredAt = int64(ln.end), ln.number, ln.number
		l.Note, l.Weighted, l.Splittable = "METIS", l.Matrix.Values > 0, false
		return nil
	}
	return l.fault(1, "the METIS header is missing")
}

// readMetis emits each edge from its lower end. A running hash shows whether the higher ends agree.
func (r *Reader) readMetis(s *text.Scanner) error {
	l := r.layout
	var (
		fields  [][]byte
		vertex  int64
		balance uint64
	)
	visit := func(id int64, w float64) error {
		hash := mix.Hash(mix.Hash(uint64(min(id, vertex)), uint64(max(id, vertex))), math.Float64bits(w))
		if id < vertex {
			balance -= hash
			return nil
		}
		if id > vertex {
			balance += hash
			r.tally.Entries++
		}
		return r.add(r.numbered(vertex), r.numbered(id), w)
	}
	for line, ok := s.NextLine(); ok; line, ok = s.NextLine() {
		fields = words(fields, line)
		if len(fields) > 0 && isComment(fields[0]) || len(fields) == 0 && vertex == l.Matrix.Rows {
			continue
		}
		if vertex++; vertex > l.Matrix.Rows {
			return fmt.Errorf("the header declares %d vertices, and this line is one more", l.Matrix.Rows)
		}
		if err := r.addVertex(r.numbered(vertex)); err != nil {
			return err
		}
		if err := l.Matrix.neighbours(fields, visit); err != nil {
			return err
		}
	}
	switch {
	case s.Err() != nil:
		return s.Err()
	case vertex < l.Matrix.Rows && (balance != 0 || r.tally.Entries != l.Declared):
		return l.fault(l.DeclaredAt, "the header declares %d vertices but %d lines follow: the file is cut short", l.Matrix.Rows, vertex)
	case balance != 0:
		return l.fault(l.DeclaredAt, "some edge is not listed at both its ends with the same weight, as METIS requires")
	}
	return nil
}
