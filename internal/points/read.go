package points

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/words"
	"example.com/augmatch/internal/memory"
	"example.com/augmatch/internal/store/names"
)

// Spec says how tables become points. Each field is the command's flag of the same name.
type Spec struct {
	Distance, Similarity string
	Group, ID            string
	On, Within           []string
	Reading              input.Reading

	Held *memory.Tally // counts the points; may be nil
}

// Side is the files of one table, or else its points in memory.
type Side struct {
	Files   []input.File
	Vectors [][]float64
}

// Input is a set as it was read.
type Input struct {
	Set    *Set
	Names  *names.Dictionary
	Row    []int32 // by id: the place among the rows, the left table's first
	Report input.Report
}

// TooLarge is the error for points that went beyond the limit of Spec.Held, and were only counted.
type TooLarge struct {
	Points, Lefts, Dims int // Lefts is 0 without sides
}

func (TooLarge) Error() string { return "the points are too large to read" }

// reader collects the rows in the order of the input.
type reader struct {
	Spec
	measure measure
	set     Set
	chunks  [][]float64 // the coordinates before those in the set
	columns []string    // the left's coordinates, for messages
	index   names.Index
	names   names.Dictionary
	groups  map[string]int32
	group   []int32 // by row
	report  input.Report
	width   int // the coordinates in a row, before the measure changes them
	file    string
	counts  [2]int // of points, by side
}

// Read reads the points of one table, or of a left and a right one.
func Read(ctx context.Context, spec Spec, sides ...Side) (Input, error) {
	r := &reader{Spec: spec, groups: map[string]int32{}}
	r.Held = cmp.Or(r.Held, &memory.Tally{})
	for _, m := range measures {
		if m.isSimilarity && m.name == spec.Similarity || !m.isSimilarity && m.name == spec.Distance {
			r.measure = m
		}
	}
	r.set.Form = r.measure.form
	r.report.Bipartite = len(sides) == 2 || spec.Group != ""

	for i, side := range sides {
		t := tableReader{reader: r, side: names.Side(i)}
		if err := t.read(ctx, side); err != nil {
			return Input{}, err
		}
	}
	if r.report.Bipartite {
		r.set.Lefts = r.counts[names.Left]
	}
	if r.Held.Beyond != "" {
		return Input{}, TooLarge{r.count(), r.set.Lefts, r.set.Dims}
	}
	if err := r.finishCoordinates(); err != nil {
		return Input{}, input.At(sides[0].name(), 0, err)
	}
	return r.arrange(), nil
}

func (s Side) name() string {
	if len(s.Files) == 0 {
		return "the points"
	}
	return s.Files[0].Name
}

// mostCoordinate keeps squares and their sums within a float.
const mostCoordinate = 1e140

// What the reading holds, with room for its lists to grow. A text also counts twice or three times its length.
const (
	pointBytes      = 40
	coordinateBytes = 14
	idBytes         = 60
	groupBytes      = 120
)

func (r *reader) count() int { return r.counts[names.Left] + r.counts[names.Right] }

// add takes a row, and may change its coordinates.
func (r *reader) add(point []float64, side names.Side, name names.Token, group []byte) (err error) {
	if r.width == 0 {
		r.width = len(point)
	}
	switch {
	case len(point) == 0:
		return errors.New("the point has no coordinates")
	case len(point) != r.width:
		return fmt.Errorf("the point has %d coordinates, and those before it have %d", len(point), r.width)
	case r.count() == names.MaxVertices:
		return names.ErrTooMany
	}
	for axis, x := range point {
		if !(math.Abs(x) <= mostCoordinate) {
			return fmt.Errorf("coordinate %d is %g; it must be a finite number, of a size below %g", axis+1, x, mostCoordinate)
		}
	}
	if r.measure.each != nil {
		if point, err = r.measure.each(point); err != nil {
			return err
		}
	}

	r.set.Dims = len(point)
	r.counts[side]++
	if !r.Held.Add(r.file, pointBytes+coordinateBytes*int64(len(point))) {
		return nil
	}
	r.addCoordinates(point)
	r.names.Add(side, name)
	number, isKnown := r.groups[string(group)]
	if !isKnown {
		r.Held.Add(r.file, groupBytes+2*int64(len(group)))
		number = int32(len(r.groups))
		r.groups[string(group)] = number
	}
	r.group = append(r.group, number)
	return nil
}

// addCoordinates fills one chunk after another. A single list would leave several times its size behind as it grew.
func (r *reader) addCoordinates(point []float64) {
	const mostInChunk = 1 << 17
	if len(r.set.Coords)+len(point) > cap(r.set.Coords) {
		r.chunks = append(r.chunks, r.set.Coords)
		r.set.Coords = make([]float64, 0, min(mostInChunk, r.count()*len(point)))
	}
	r.set.Coords = append(r.set.Coords, point...)
}

func (r *reader) finishCoordinates() error {
	r.set.Coords = slices.Concat(append(r.chunks, r.set.Coords)...)
	r.chunks = nil
	switch {
	case r.Group != "" && r.set.Lefts == 0:
		return fmt.Errorf("no row has the value in --group %s, so the left side is empty", r.Group)
	case r.Group != "" && r.set.Lefts == r.names.Len():
		return fmt.Errorf("every row has the value in --group %s, so the right side is empty", r.Group)
	case r.measure.whitens:
		return r.set.whiten(r.columns)
	}
	return nil
}

// arrange gives the points their ids: by side, then by group, then by place.
func (r *reader) arrange() Input {
	s := &r.set
	keyOf := func(row int) int { return int(r.names.Sides[row])*len(r.groups) + int(r.group[row]) }
	start := make([]int32, 2*len(r.groups)+1)
	for row := range r.group {
		start[keyOf(row)+1]++
	}
	for key := range 2 * len(r.groups) {
		start[key+1] += start[key]
	}
	order, next := make([]int32, s.Len()), slices.Clone(start)
	for row := range r.group {
		order[next[keyOf(row)]] = int32(row)
		next[keyOf(row)]++
	}

	for key := range 2 * len(r.groups) {
		s.arrange(order, Range{start[key], start[key+1]})
	}
	s.renumber(order)
	for g := range len(r.groups) {
		group := Group{Left: Range{start[g], start[g+1]}}
		group.Right = group.Left
		if s.Lefts > 0 {
			group.Right = Range{start[len(r.groups)+g], start[len(r.groups)+g+1]}
		}
		s.Groups = append(s.Groups, group)
	}
	r.warnOfLoneGroups()

	d := &names.Dictionary{Texts: r.index.Table.List}
	for _, row := range order {
		d.Add(r.names.Sides[row], r.names.Tokens[row])
	}
	return Input{s, d, order, r.report}
}

// warnOfLoneGroups catches two tables that spell a group differently.
func (r *reader) warnOfLoneGroups() {
	var lone []string
	rows := 0
	for _, value := range slices.Sorted(maps.Keys(r.groups)) {
		if g := r.set.Groups[r.groups[value]]; g.Left.Len() == 0 || g.Right.Len() == 0 {
			lone = append(lone, input.Show(bytes.ReplaceAll([]byte(value[1:]), []byte{0}, []byte(", "))))
			rows += g.Left.Len() + g.Right.Len()
		}
	}
	if len(lone) > 0 {
		r.report.Warnings = append(r.report.Warnings, fmt.Sprintf("%s cannot pair, since the other side has no row with their values of --within, such as %s",
			words.Count(int64(rows), "row"), strings.Join(lone[:min(3, len(lone))], ", ")))
	}
}
