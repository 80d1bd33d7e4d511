//go:build linux

package main

import (
	"log"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"example.com/augmatch/internal/families"
)

// This file holds the suites on real graphs, on the shapes that imitate them, and in regions.

// versusLemon measures each file at the default ε and exactly.
func (b *bench) versusLemon(names, files []string) (t table) {
	t.add("Graph", "augmatch s", "% of optimum", "at ε = 0 s", "LEMON s", "Speed against LEMON", "at ε = 0")
	near, exact := 1.0, 1.0
	for i, file := range files {
		ours, best, lemon := b.solve(file), b.solve(file, "--epsilon", "0"), b.lemon(file)
		if best.Weight != lemon.Weight {
			log.Fatalf("%s: the optimum is %g here and %g for LEMON", file, best.Weight, lemon.Weight)
		}
		t.add(names[i], ours.time(), percent(ours.Weight/lemon.Weight), best.time(), lemon.time(),
			times(lemon.seconds/ours.seconds), times(lemon.seconds/best.seconds))
		near *= math.Pow(lemon.seconds/ours.seconds, 1/float64(len(files)))
		exact *= math.Pow(lemon.seconds/best.seconds, 1/float64(len(files)))
	}
	t.add("Geometric mean", "", "", "", "", "**"+times(near)+"**", "**"+times(exact)+"**")
	return t
}

func (b *bench) real() table {
	if len(b.files) == 0 {
		log.Fatal("name the files of the real graphs after the suite")
	}
	var names []string
	for _, file := range b.files {
		names = append(names, strings.TrimSuffix(filepath.Base(file), ".txt"))
	}
	return b.versusLemon(names, b.files)
}

func (b *bench) shapes() table {
	var files []string
	for _, name := range families.Shapes {
		edges := 500_000
		if name == "lowrank" || name == "rankone" {
			edges = 160_000
		}
		files = append(files, generate(name, 100_000, edges))
	}
	return b.versusLemon(families.Shapes, files)
}

// shareAlone is the part of the stages' time that does not divide among workers.
func (m measure) shareAlone() string {
	alone, all := 0.0, 0.0
	for _, stage := range m.Stages {
		all += stage.Seconds
		if !stage.Spread {
			alone += stage.Seconds
		}
	}
	return strconv.Itoa(int(math.Round(100*alone/all))) + "%"
}

// regions runs each case once.
func (b *bench) regions() (t table) {
	t.add("Family", "Flag", "Regions", "Seconds", "Rounds", "MB", "% proven", "On one worker")
	for _, name := range []string{"uniform", "mesh"} {
		file := generate(name, 5_000_000, 25_000_000)
		for _, flag := range []string{"--regions 1", "--memory 600MB"} {
			m := solveOnce(file, strings.Fields(flag)...)
			t.add(name, "`"+flag+"`", strconv.Itoa(m.Regions), m.time(), m.rounds(), m.memory(), percent(m.Ratio), m.shareAlone())
		}
		check(os.Remove(file))
	}
	return t
}
