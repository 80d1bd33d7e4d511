package metis

import (
	"errors"
	"math"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/text"
	"example.com/augmatch/internal/kernel/mix"
)

// detect reads the sample as METIS, which has no signature, and refuses a file that could as
// well be an edge list.
func detect(h *format.Head) (format.Evidence, error) {
	s := h.Sample
	e := weigh(s)
	switch extension := h.Extension(); {
	case extension == ".metis":
		return format.Likely, nil
	case !e.consistent && extension == ".graph" && isRagged(s):
		return format.Likely, nil // its reader names the fault
	case !e.consistent:
		return format.None, nil
	case e.ragged && (e.mutual > 0 || !s.Whole), extension == ".graph" && (e.complete || e.mutual > 0):
		return format.Likely, nil
	case e.complete && e.mutual > 0 || !s.Whole && e.mutual > 8:
		return format.Likely, format.At(h.Name, 0, errAmbiguous)
	}
	return format.None, nil
}

// signs is what a sample shows when it is read as METIS.
type signs struct {
	consistent bool // every edge within it is listed at both its ends
	ragged     bool // its lines differ in length, as an edge list's do not
	complete   bool // it has exactly the declared edges
	mutual     int
}

func weigh(s text.Sample) (e signs) {
	var (
		m                        format.MatrixLayout
		fields                   [][]byte
		vertex, declared, listed int64
		width, different, rows   int
	)
	open := map[uint64]bool{} // edges listed at their lower end only, so far
	for l := range s.Lines() {
		if text.IsComment(l.Text) || width == 0 && len(l.Text) == 0 {
			continue
		}

		if width == 0 {
			var ok bool
			m, declared, ok = parseHeader(l.Text)
			if !ok || m.Rows > math.MaxInt32 {
				return signs{}
			}
			width = len(text.FewWords(nil, l.Text))
			continue
		}

		fields = text.Words(fields, l.Text)
		vertex++
		if len(fields) == 0 {
			continue
		}
		rows++
		if len(fields) != width {
			different++
		}

		err := neighbours(&m, fields, func(id int64, _ float64) error {
			pair := mix.Pack(int32(vertex), int32(id))
			listed++
			if vertex > m.Rows || id == vertex || id < vertex && !open[pair] {
				return errors.ErrUnsupported
			}
			open[pair] = id > vertex
			if id < vertex {
				e.mutual++
			}
			return nil
		})
		if err != nil {
			return signs{}
		}
	}

	for pair, oneSided := range open {
		if oneSided && int64(uint32(pair)) <= vertex {
			return signs{}
		}
	}

	e.consistent = width > 0
	e.ragged = different > rows/8
	e.complete = s.Whole && listed == 2*declared && (listed > 0 || vertex == m.Rows && vertex > 1)
	return e
}

func isRagged(s text.Sample) bool {
	widths := map[int]bool{}
	for l := range s.Lines() {
		if len(l.Text) > 0 && !text.IsComment(l.Text) {
			if _, _, ok := parseHeader(l.Text); !ok && len(widths) == 0 {
				return false
			}
			widths[len(text.Words(nil, l.Text))] = true
		}
	}
	return len(widths) > 1
}

var errAmbiguous = errors.New("this reads both as METIS and as an edge list; pass --format metis or --format delimited")
