// Package scale gives weights to the words of a table, as --values lists them.
package scale

import (
	"bytes"
	"fmt"
	"math"
	"strings"

	"example.com/augmatch/internal/format/number"
	"example.com/augmatch/internal/format/table"
	"example.com/augmatch/internal/format/text"
)

// Forbid stands in a list for the weight that rules a pair out.
const Forbid = "forbid"

// Scale is a list of words and their weights. A word may be a number, such as -1.
type Scale struct {
	Words   []string // as listed
	Weights []float64

	byWord   map[string]float64
	byNumber map[float64]float64
}

// Parse reads a list such as "yes=2,maybe=1,conflict=forbid", in which a word may hold commas.
// It returns nil for an empty list.
func Parse(list string, isCost bool) (*Scale, error) {
	if list == "" {
		return nil, nil //nolint:nilnil // most files need no scale
	}

	s := &Scale{byWord: map[string]float64{}, byNumber: map[float64]float64{}}
	entry := ""
	for piece := range strings.SplitSeq(list, ",") {
		entry += piece + ","
		if !strings.Contains(piece, "=") {
			continue
		}
		at := strings.LastIndexByte(entry, '=')
		if err := s.add(strings.TrimSpace(entry[:at]), strings.TrimSpace(entry[at+1:len(entry)-1]), isCost); err != nil {
			return nil, err
		}
		entry = ""
	}
	if entry != "" {
		return nil, fmt.Errorf("--values gives %q no weight; write a list such as yes=2,maybe=1,conflict=forbid", entry[:len(entry)-1])
	}
	return s, nil
}

func (s *Scale) add(word, weight string, isCost bool) error {
	w, err := number.Parse([]byte(weight), number.DecimalPoint)
	switch forbids := strings.EqualFold(weight, Forbid); {
	case forbids && isCost:
		w = math.Inf(1)
	case forbids:
		w = math.Inf(-1)
	case err != nil || math.IsNaN(w) || math.IsInf(w, 0):
		return fmt.Errorf("--values gives %q the weight %q, which is neither a finite number nor %s", word, weight, Forbid)
	}

	cell := table.TextCell([]byte(word))
	if _, listed := s.Find(&cell, number.DecimalPoint); listed {
		return fmt.Errorf("--values lists %q twice", word)
	}
	s.Words = append(s.Words, word)
	s.Weights = append(s.Weights, w)
	s.byWord[strings.ToLower(word)] = w
	if x, err := cell.Float(number.DecimalPoint); err == nil {
		s.byNumber[x] = w
	}
	return nil
}

// Find returns the weight of a cell, if it holds one of the words in any letter case.
func (s *Scale) Find(cell *table.Cell, n number.Notation) (w float64, listed bool) {
	if cell.Kind != table.Number {
		if w, listed = s.byWord[string(bytes.ToLower(bytes.TrimSpace(cell.Text)))]; listed {
			return w, true
		}
	}
	if x, err := cell.Float(n); err == nil {
		w, listed = s.byNumber[x]
	}
	return w, listed
}

// Unlisted is the fault of a cell that holds another word.
func (s *Scale) Unlisted(word []byte) error {
	return fmt.Errorf("the weight %s is not a number, and none of the words of --values: %s", text.Show(word), text.ShowAll(s.Words))
}

// Translate puts numbers in the place of a sample's words, so that the rules for numbers find its
// header and its weights. It returns the columns that it changed, and leaves those that mostly
// hold other words.
func (s *Scale) Translate(rows [][]string) (columns []int) {
	if s == nil {
		return nil
	}

	var listed, others []int // by column
	for _, row := range rows {
		for i, field := range row {
			if i == len(listed) {
				listed = append(listed, 0)
				others = append(others, 0)
			}
			if _, ok := s.standIn(field); ok {
				listed[i]++
			} else if !number.IsMissing([]byte(field)) && !number.Valid([]byte(field)) {
				others[i]++
			}
		}
	}

	holdsWeights := func(i int) bool { return listed[i] > 0 && listed[i] >= others[i]-1 } // one may be the header
	for _, row := range rows {
		for i, field := range row {
			if digits, ok := s.standIn(field); ok && holdsWeights(i) {
				row[i] = digits
			}
		}
	}
	for i := range listed {
		if holdsWeights(i) {
			columns = append(columns, i)
		}
	}
	return columns
}

func (s *Scale) standIn(field string) (digits string, ok bool) {
	w, ok := s.byWord[strings.ToLower(strings.TrimSpace(field))]
	if !ok || field == "" || number.Valid([]byte(field)) {
		return "", false
	}
	return fmt.Sprint(w), true
}
