package choices

import (
	"bytes"
	"fmt"
	"slices"

	"example.com/augmatch/internal/format"
	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/table"
	"example.com/augmatch/internal/format/text"
	"example.com/augmatch/internal/memory"
	"example.com/augmatch/internal/store/names"
)

type choice struct {
	name   names.Token
	weight float64
}

type answer struct {
	chooser  names.Token
	choices  []choice
	repeated bool
}

// reader holds the answers until the table ends, since a later one replaces an earlier.
type reader struct {
	out      *format.Sink
	weights  []float64 // by rank
	answers  []answer
	places   map[names.Token]int // of each chooser's answer
	repeated []string            // the choosers who answered again
}

// Memory returns about what reading a table takes, with the texts of its names.
func Memory(choosers, choices, textBytes int64) int64 { return 160*choosers + 32*choices + 3*textBytes }

// Read adds the choices of a table as edges.
func Read(rows format.RowReader, section format.Section, out *format.Sink) error {
	t := &out.Layout.Table
	weights, err := Weights(out.Options, len(t.Choices))
	if err != nil {
		return format.At(out.Layout.Name, 0, err)
	}

	r := reader{out: out, weights: weights, places: map[names.Token]int{}}
	section.Columns = slices.Concat([]int{t.Source}, t.Choices, t.Carried)
	if err := rows(section, r.add); err != nil {
		return err
	}
	if len(r.repeated) > 0 {
		out.Warn(fmt.Sprintf("some answered more than once, and the last answer stands (%d): %s", len(r.repeated), text.ShowAll(r.repeated)))
	}
	return r.emit()
}

func (r *reader) add(row *table.Row) (err error) {
	t := &r.out.Layout.Table
	var a answer
	a.chooser, err = r.out.Vertex(&row.Cells[t.Source], "chooser")
	if err != nil {
		return fmt.Errorf("in column %d, %w; --source sets that column", t.Source+1, err)
	}

	for rank, column := range t.Choices {
		cell := row.Cells[column]
		if cell.Kind != table.Error && cell.IsMissing() || cell.Kind == table.Text && len(bytes.TrimSpace(cell.Text)) == 0 {
			continue
		}
		name, err := r.out.Vertex(withoutPoint(&cell), "choice")
		if err != nil {
			return err
		}
		if !slices.ContainsFunc(a.choices, func(c choice) bool { return c.name == name }) {
			a.choices = append(a.choices, choice{name, r.weights[rank]})
			r.out.Carry(row, a.chooser, name, r.weights[rank])
		}
	}

	place, isAgain := r.places[a.chooser]
	if !isAgain {
		r.places[a.chooser] = len(r.answers)
		r.answers = append(r.answers, a)
		return r.checkMemory()
	}
	if !r.answers[place].repeated {
		r.repeated = append(r.repeated, row.Cells[t.Source].String())
	}
	a.repeated = true
	r.answers[place] = a
	return nil
}

// checkMemory looks now and then whether the machine can hold the answers.
func (r *reader) checkMemory() error {
	choosers := int64(len(r.answers))
	if choosers%(1<<15) != 0 {
		return nil
	}
	held := Memory(choosers, choosers*int64(len(r.weights)), int64(len(r.out.Table.Data)))
	return memory.Machine().Check("a table of choices is held whole, and up to here it", memory.Total(held))
}

// withoutPoint turns 3.0 into 3, since pandas writes a column of ids so if it has blanks.
func withoutPoint(cell *table.Cell) *table.Cell {
	digits := bytes.TrimSuffix(cell.Text, []byte(".0"))
	if _, isWhole := number.Whole(digits); isWhole {
		cell.Text = digits
	}
	return cell
}

func (r *reader) emit() error {
	first := slices.IndexFunc(r.answers, func(a answer) bool { return len(a.choices) > 0 })
	if first < 0 {
		return nil
	}

	for _, a := range r.answers {
		// Whoever chose nothing is still among the unmatched.
		if len(a.choices) == 0 {
			if err := r.out.AddEnds(a.chooser, r.answers[first].choices[0].name); err != nil {
				return err
			}
		}
		for _, c := range a.choices {
			r.out.Tally.Entries++
			if err := r.out.Add(a.chooser, c.name, c.weight); err != nil {
				return err
			}
		}
	}
	return nil
}
