package delimited

import (
	"fmt"
	"slices"
	"strings"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/grid"
	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/table"
	"example.com/augmatch/internal/format/text"
)

// counts is the numbers that may stand above the rows: a matrix's size, or a graph's vertices
// and edges.
type counts struct {
	numbers []int64
	last    record // the last of their lines
	body    []record
}

func wholesOf(r record) ([]int64, bool) {
	if len(r.fields) > 3 {
		return nil, false
	}
	return number.Wholes(text.FewWords(nil, []byte(strings.Join(r.fields, " "))))
}

// findCounts takes the first lines that hold a few whole numbers and are unlike the rows below.
func findCounts(records []record, whole bool, o format.Options) counts {
	c := counts{body: records}
	for len(c.body) > 1 && o.Header != "no" {
		first := c.body[0]
		numbers, ok := wholesOf(first)
		width, _ := commonest(c.body[1:min(len(c.body), 50)])
		sizesTwoColumns := ok && c.numbers == nil && isSizeOfTwoColumns(numbers, c.body[1:], whole, o)
		if !ok || len(c.numbers)+len(numbers) > 3 || first.width == width && len(first.fields) >= min(width, 3) && !sizesTwoColumns {
			break
		}
		c = counts{append(c.numbers, numbers...), first, c.body[1:]}
	}
	return c
}

// isSizeOfTwoColumns tells the size of a matrix of two columns from one of its rows.
func isSizeOfTwoColumns(numbers []int64, body []record, whole bool, o format.Options) bool {
	rows := int64(len(body))
	if len(numbers) != 2 || numbers[1] != 2 || numbers[0] < rows || whole && numbers[0] > rows {
		return false
	}
	return o.Format == grid.Name || pooled(cellsOf(body, 2).Rows).Fraction
}

// ids describes the names in the first two columns.
type ids struct {
	distinct int64
	largest  int64 // or format.Unknown, if some are not numbers
	loops    bool
}

func idsOf(rows [][]string) ids {
	var found ids
	names := make([]string, 0, 2*len(rows))
	for _, row := range rows {
		names = append(names, row[:min(2, len(row))]...)
		found.loops = found.loops || len(row) > 1 && row[0] == row[1]
	}

	found.distinct = int64(table.Distinct(names))
	for _, name := range names {
		id, ok := number.Whole([]byte(name))
		if !ok {
			found.largest = format.Unknown
			break
		}
		found.largest = max(found.largest, id)
	}
	return found
}

// within reports whether the names could be those of a graph of that size.
func (i ids) within(vertices int64) bool { return i.distinct <= vertices && i.largest <= vertices }

// fill reports whether the names show exactly that number of vertices.
func (i ids) fill(vertices int64) bool {
	return i.within(vertices) && (i.distinct == vertices || i.largest >= vertices-1)
}

// edges returns the number of edges that the counts declare, if they suit the rows as an edge list.
func (c counts) edges(whole bool) (declared int64, suit bool) {
	names := idsOf(cellsOf(c.body, 2).Rows)
	rows := int64(len(c.body))
	switch n := c.numbers; len(n) {
	case 1:
		if names.distinct <= n[0] && (!whole || rows != n[0]) {
			return format.Unknown, true
		}
		return n[0], rows == n[0] || !whole && rows < n[0]
	case 2:
		if whole && rows == n[0] && rows != n[1] && names.distinct <= n[1] {
			return n[0], true
		}
		return n[1], names.distinct <= n[0]
	case 3:
		return n[2], names.distinct <= n[0]+n[1] && (!whole || rows == n[2])
	}
	return format.Unknown, false
}

// skipCounts returns the rows of an edge list below any line of counts, which Close then checks.
func skipCounts(l *format.Layout, c counts, records []record, whole bool, o format.Options) []record {
	if c.numbers == nil && o.Header == "" {
		c = countsLikeAnEdge(l, records, whole)
	}
	declared, suit := c.edges(whole)
	if !suit {
		return records
	}

	startBelow(l, c.last)
	l.Declared = declared
	l.DeclaredAt = c.last.line

	switch n := c.numbers; {
	case declared == format.Unknown && (!whole || !idsOf(cellsOf(c.body, 2).Rows).fill(n[0])):
		l.Doubt = format.Doubt{Entries: n[0], IfOther: fmt.Sprintf("line %d is taken for the number of vertices; if it counts the edges, some are missing", c.last.line)}
	case len(n) == 2 && declared != n[1]:
		l.Warn(fmt.Sprintf("line %d is taken for the edges and then the vertices; if it is the other way round, %d edges should follow", c.last.line, n[1]))
	case len(n) == 3 && !l.Bipartite:
		l.Warn(fmt.Sprintf("line %d may count two sides, which are read as one; pass --bipartite if they are two", c.last.line))
	}
	return c.body
}

// countsLikeAnEdge weighs a first row that has an edge's shape, yet may hold the counts. It
// returns them only if they are beyond doubt, and otherwise leaves a warning for when they fit.
func countsLikeAnEdge(l *format.Layout, records []record, whole bool) counts {
	first := records[0]
	body := records[1:]
	n, ok := wholesOf(first)
	if !ok || len(n) < 2 || len(body) < 2 {
		return counts{}
	}

	edges := n[len(n)-1]
	vertices := slices.Max(n[:len(n)-1])
	if len(n) == 3 && l.Bipartite {
		vertices = n[0] + n[1] // one side may be numbered on from the other
	}
	names := idsOf(cellsOf(body, 2).Rows)
	if names.largest == format.Unknown && names.distinct > vertices || names.largest > vertices {
		return counts{}
	}

	// As an edge, the row would have an end that is no vertex of the others.
	if len(n) == 2 && whole && edges == int64(len(body)) && edges > max(4, vertices) && names.fill(vertices) {
		return counts{n, first, body}
	}
	l.Doubt = format.Doubt{Entries: edges + 1, IfEqual: fmt.Sprintf(
		"line %d is read as an edge, but could count the vertices and edges; --header yes skips it, and --header no confirms it", first.line)}
	return counts{}
}
