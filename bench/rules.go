//go:build linux

package main

import (
	"fmt"
	"io"
	"log"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
)

const (
	students = 10_000
	projects = 500
)

// ranked gives each student ten choices, mostly of the popular projects. One is dealt out in turn,
// so that the minimums can be met.
func ranked(r *rand.Rand, add addRow) {
	for student := range students {
		choices := []int{student % projects}
		for len(choices) < 10 {
			if project := int(projects * r.Float64() * r.Float64()); !slices.Contains(choices, project) {
				choices = append(choices, project)
			}
		}
		r.Shuffle(len(choices), func(i, j int) { choices[i], choices[j] = choices[j], choices[i] })
		for rank, project := range choices {
			add(student, project, rank+1)
		}
	}
}

func scored(r *rand.Rand, add addRow) {
	everyPair(students, projects, add, func(_, project int) int { return project + r.IntN(1000) })
}

// ruleFiles makes them from an earlier allocation with other limits. All its pairs are to be kept, but
// one in 20 is forbidden, and one in 100 is fixed.
func ruleFiles(file string) (forbid, fixed, keep string) {
	solveOnce(file, "--bipartite", "--objective", "min-cost", "--capacity", "1,22")
	text, err := os.ReadFile(pairs)
	check(err)
	rows := slices.Collect(strings.Lines(string(text)))[1:]
	every := func(name string, first, step int) string {
		return writeGraph(name, func(w io.Writer) {
			for i := first; i < len(rows); i += step {
				fmt.Fprint(w, rows[i])
			}
		})
	}
	return every("forbid.tsv", 0, 20), every("fixed.tsv", 1, 100), every("keep.tsv", 0, 1)
}

// rules compares allocations under every rule: the time in each solver, and of each whole process.
func (b *bench) rules() (t table) {
	const least, most = "15", "25"
	t.add("Costs", "Change cost", "Solving s", "OR-tools s", "Speed against OR-tools", "Whole process s", "OR-tools s")
	for _, j := range []job{{name: "Ten ranked choices each", rows: ranked}, {name: "All 5 million pairs", rows: scored}} {
		file := j.write()
		forbid, fixed, keep := ruleFiles(file)
		for _, changeCost := range []int{0, 3} {
			ours := b.solve(file, "--bipartite", "--objective", "min-cost", "--minimum", "1,"+least, "--capacity", "1,"+most,
				"--forbid", forbid, "--fixed", fixed, "--keep", keep, "--change-cost", strconv.Itoa(changeCost), "--lottery")
			theirs := b.median(func() measure {
				m, text := execute(python, "bench/rivals/ortools_rules.py", file, forbid, fixed, keep, least, most, strconv.Itoa(changeCost))
				_, err := fmt.Sscan(text, &m.Weight, &m.Kept, &m.solving)
				check(err)
				return m
			})

			if ours.Weight-theirs.Weight != float64(changeCost*(ours.Kept-theirs.Kept)) || changeCost == 0 && ours.Kept != theirs.Kept {
				log.Fatalf("%s: augmatch keeps %d at %v, and OR-tools %d at %v", j.name, ours.Kept, ours.Weight, theirs.Kept, theirs.Weight)
			}
			t.add(j.name, strconv.Itoa(changeCost), fmt.Sprintf("%.3f", ours.solving), fmt.Sprintf("%.3f", theirs.solving),
				times(theirs.solving/ours.solving), ours.time(), theirs.time())
		}
	}
	return t
}
