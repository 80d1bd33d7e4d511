//go:build linux

package main

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"example.com/augmatch/internal/families"
	"example.com/augmatch/internal/format/words"
)

// race is one graph under all three programs.
type race struct {
	name                string
	ours, lemon, suitor measure
}

func times(ratio float64) string { return fmt.Sprintf("%.1f×", ratio) }

func (b *bench) compare(names []string, vertices, edges int) (t table, races []race) {
	t.add("Family", "augmatch s", "MB", "% of optimum", "LEMON s", "MB", "Suitor s", "MB", "% of optimum", "Speed against LEMON")
	mean := 1.0
	for _, name := range names {
		file := generate(name, vertices, edges)
		r := race{name, b.solve(file), b.lemon(file), b.suitor(file)}
		t.add(name, r.ours.time(), r.ours.memory(), percent(r.ours.Weight/r.lemon.Weight), r.lemon.time(), r.lemon.memory(),
			r.suitor.time(), r.suitor.memory(), percent(r.suitor.Weight/r.lemon.Weight), times(r.lemon.seconds/r.ours.seconds))
		races, mean = append(races, r), mean*math.Pow(r.lemon.seconds/r.ours.seconds, 1/float64(len(names)))
	}
	t.add("Geometric mean", "", "", "", "", "", "", "", "", "**"+times(mean)+"**")
	return t, races
}

func (b *bench) sparse() table {
	t, races := b.compare(families.Names, 200_000, 1_000_000)
	check(os.WriteFile("docs/benchmarks.svg", []byte(plot(races)), 0o644))
	return t
}

func (b *bench) dense() table {
	t, _ := b.compare([]string{"uniform", "ties", "geometric"}, 10_000, 3_000_000)
	return t
}

func (b *bench) exact() (t table) {
	t.add("Family", "ε = 0.001 s", "ε = 0 s", "MB", "Weight less LEMON's", "Speed against LEMON at ε = 0")
	mean := 1.0
	for _, name := range families.Names {
		file := generate(name, 200_000, 1_000_000)
		near, exact, lemon := b.solve(file, "--epsilon", "0.001"), b.solve(file, "--epsilon", "0"), b.lemon(file)
		t.add(name, near.time(), exact.time(), exact.memory(), words.Amount(exact.Weight-lemon.Weight), times(lemon.seconds/exact.seconds))
		mean *= math.Pow(lemon.seconds/exact.seconds, 1/float64(len(families.Names)))
	}
	t.add("Geometric mean", "", "", "", "", "**"+times(mean)+"**")
	return t
}

// writeGraph syncs, to keep the disk's work out of the measurements.
func writeGraph(name string, rows func(io.Writer)) string {
	file, err := os.Create(cache + name)
	check(err)
	w := bufio.NewWriter(file)
	rows(w)
	check(cmp.Or(w.Flush(), file.Sync(), file.Close()))
	return file.Name()
}

func (b *bench) hubs() (t table) {
	const million, clique = 1_000_000, 2000
	files := []string{
		writeGraph("star-of-1M-leaves", func(w io.Writer) {
			for leaf := range million {
				fmt.Fprintln(w, million, leaf, 1)
			}
		}),
		writeGraph("path-of-1M-vertices", func(w io.Writer) {
			for v := range million - 1 {
				fmt.Fprintln(w, v, v+1, 1)
			}
		}),
		writeGraph("complete-on-2000", func(w io.Writer) {
			for u := range clique {
				for v := range u {
					fmt.Fprintln(w, u, v, 1)
				}
			}
		}),
	}
	t.add("Graph", "augmatch s", "% of optimum", "augmatch at ε = 0 s", "LEMON s")
	for _, file := range append(files, b.files...) {
		ours, lemon := b.solve(file), b.lemon(file)
		t.add(filepath.Base(file), ours.time(), percent(ours.Weight/lemon.Weight), b.solve(file, "--epsilon", "0").time(), lemon.time())
	}
	return t
}

func (b *bench) methods() (t table) {
	methods := []string{"layered", "multi-pass", "paper", "random-order", "local-ratio", "greedy"}
	t.add(append([]string{"Family"}, methods...)...)
	row := func(label, file string) {
		content, err := os.ReadFile(file)
		check(err)
		cells, best := []string{label}, solveOnce(file, "--method", "exact")
		for _, method := range methods {
			flags := []string{"--method", method, "--edges", strconv.Itoa(strings.Count(string(content), "\n"))}
			if method == "paper" {
				flags = append(flags, "--max-rounds", "100")
			}
			m := solveOnce(file, flags...)
			cells = append(cells, fmt.Sprintf("%.1f / %d / %dk", 100*m.Weight/best.Weight, m.Passes, (m.Stored+500)/1000))
		}
		t.add(cells...)
	}
	for _, name := range families.Names {
		row(name, generate(name, 10_000, 50_000))
	}
	row("uniform, dense", generate("uniform", 2_000, 200_000))
	return t
}

// changed copies a graph, dropping a random half percent of its rows and halving the weights of as many.
func changed(file string) string {
	content, err := os.ReadFile(file)
	check(err)
	random := rand.New(rand.NewPCG(1, 1))
	return writeGraph("changed.txt", func(w io.Writer) {
		for line := range strings.Lines(string(content)) {
			fields := strings.Fields(line)
			weight, err := strconv.ParseFloat(fields[2], 64)
			check(err)
			switch random.IntN(200) {
			case 0:
			case 1:
				fmt.Fprintln(w, fields[0], fields[1], weight/2)
			default:
				fmt.Fprint(w, line)
			}
		}
	})
}

func (b *bench) warm() (t table) {
	t.add("Family", "Rounds from greedy", "Rounds from the earlier result", "Seconds from greedy", "Seconds from the earlier result")
	for _, name := range families.Names {
		file := generate(name, 200_000, 1_000_000)
		solveOnce(file)
		check(os.Rename(pairs, cache+"earlier.tsv"))
		file = changed(file)
		cold, warm := b.solve(file), b.solve(file, "--start", cache+"earlier.tsv")
		t.add(name, cold.rounds(), warm.rounds(), cold.time(), warm.time())
	}
	return t
}

// scale runs each size once. The largest needs about 60 GB of disk.
func (b *bench) scale() (t table) {
	t.add("Vertices", "Edges", "`--memory`", "Regions", "Seconds", "Rounds", "Passes", "MB", "% proven", "On one worker")
	for _, c := range []struct {
		vertices, edges int
		memory          string
	}{{5e5, 2.5e6, ""}, {5e6, 2.5e7, ""}, {1e5, 5e6, ""}, {1e5, 5e7, ""}, {5e7, 1.5e8, "4GB"}, {1e6, 1e9, "2GB"}} {
		file := generate("uniform", c.vertices, c.edges)
		var flags []string
		if c.memory != "" {
			flags = []string{"--memory", c.memory}
		}
		m := solveOnce(file, flags...)
		t.add(words.Whole(int64(c.vertices)), words.Whole(int64(c.edges)), c.memory, strconv.Itoa(m.Regions),
			m.time(), m.rounds(), strconv.Itoa(m.Passes), m.memory(), percent(m.Ratio), m.shareAlone())
		check(os.Remove(file))
	}
	return t
}
