//go:build linux

package main

import (
	"fmt"
	"io"
	"log"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
)

// addRow takes one row of a two-sided graph, with ids from 0 on each side.
type addRow func(left, right, weight int)

// job is a two-sided problem. Without capacities it asks for the least cost, and with them for the greatest weight.
type job struct {
	name     string
	capacity string
	rows     func(*rand.Rand, addRow)
}

var jobs = []job{
	{"100,000², 17 random costs each", "", func(r *rand.Rand, add addRow) { scattered(r, 100_000, 17, add) }},
	{"50,000² on a line, 21 neighbours each", "", func(r *rand.Rand, add addRow) { onALine(r, 50_000, 10, add) }},
	{"2,000², all costs random", "", func(r *rand.Rand, add addRow) {
		everyPair(2000, 2000, add, func(_, _ int) int { return r.IntN(1e6) })
	}},
	{"1,400², squared distances", "", func(r *rand.Rand, add addRow) { distances(r, 1400, add) }},
	{"1,000², cost i × j", "", func(_ *rand.Rand, add addRow) {
		everyPair(1000, 1000, add, func(u, v int) int { return (u + 1) * (v + 1) })
	}},
	{"20,000 × 100 ratings, capacities 3 and 500", "3,500", func(r *rand.Rand, add addRow) {
		everyPair(20_000, 100, add, func(_, item int) int { return 1 + 5*item + r.IntN(1500) })
	}},
	{"100,000², 17 random weights each, capacities 3 and 2", "3,2", func(r *rand.Rand, add addRow) { scattered(r, 100_000, 17, add) }},
}

func everyPair(lefts, rights int, add addRow, weight func(u, v int) int) {
	for u := range lefts {
		for v := range rights {
			add(u, v, weight(u, v))
		}
	}
}

// scattered gives each left vertex random partners, one of which is part of a full assignment.
func scattered(r *rand.Rand, side, each int, add addRow) {
	for u := range side {
		partners := []int{u}
		for len(partners) < each {
			if v := r.IntN(side); !slices.Contains(partners, v) {
				partners = append(partners, v)
			}
		}
		for _, v := range partners {
			add(u, v, 1+r.IntN(1e8))
		}
	}
}

func positions(r *rand.Rand, count int) []float64 {
	at := make([]float64, count)
	for i := range at {
		at[i] = r.Float64()
	}
	return at
}

// onALine joins points to those of nearby rank, by their distance and a little noise.
func onALine(r *rand.Rand, side, reach int, add addRow) {
	lefts, rights := positions(r, side), positions(r, side)
	slices.Sort(lefts)
	slices.Sort(rights)
	for u := range side {
		for v := max(0, u-reach); v <= min(side-1, u+reach); v++ {
			add(u, v, int(1e8*math.Abs(lefts[u]-rights[v]))+r.IntN(1e4))
		}
	}
}

// distances joins two squares of points that overlap in part.
func distances(r *rand.Rand, side int, add addRow) {
	x, y := positions(r, 2*side), positions(r, 2*side)
	everyPair(side, side, add, func(u, v int) int {
		d := math.Hypot(x[u]-x[side+v]+0.3, y[u]-y[side+v])
		return int(1e6 * d * d)
	})
}

// write names each side's vertices in a random order, so that the ids show no structure.
func (j job) write() string {
	r := rand.New(rand.NewPCG(1, 1))
	var counts [2]int
	j.rows(r, func(u, v, _ int) { counts = [2]int{max(counts[0], u+1), max(counts[1], v+1)} })
	lefts, rights := r.Perm(counts[0]), r.Perm(counts[1])

	return writeGraph("two-sided.txt", func(w io.Writer) {
		j.rows(r, func(u, v, weight int) { fmt.Fprintln(w, lefts[u], rights[v], weight) })
	})
}

func (b *bench) orTools(file, capacity string) measure {
	return b.median(func() measure {
		command := append([]string{python, "bench/rivals/ortools_solve.py", file}, strings.Fields(strings.ReplaceAll(capacity, ",", " "))...)
		m, text := execute(command...)
		_, err := fmt.Sscan(text, &m.Weight, &m.seconds)
		check(err)
		return m
	})
}

func (b *bench) withoutReading(file string, flags ...string) measure {
	return b.median(func() measure {
		m := solveOnce(file, flags...)
		for _, stage := range m.Stages {
			if stage.Name == "Read" {
				m.seconds -= stage.Seconds
			}
		}
		return m
	})
}

// assignment compares exact solves, without the reading on either side.
func (b *bench) assignment() (t table) {
	t.add("Problem", "augmatch s", "Passes", "MB", "OR-tools s", "Speed against OR-tools")
	mean := 1.0
	for _, j := range jobs {
		flags := []string{"--bipartite", "--objective", "min-cost"}
		if j.capacity != "" {
			flags = []string{"--bipartite", "--capacity", j.capacity, "--epsilon", "0"}
		}
		file := j.write()
		ours := b.withoutReading(file, flags...)

		theirs := b.orTools(file, j.capacity)
		if ours.Weight != theirs.Weight {
			log.Fatalf("%s: augmatch finds %v and OR-tools %v", j.name, ours.Weight, theirs.Weight)
		}
		t.add(j.name, ours.time(), strconv.Itoa(ours.Passes), ours.memory(), theirs.time(), times(theirs.seconds/ours.seconds))
		mean *= math.Pow(theirs.seconds/ours.seconds, 1/float64(len(jobs)))
	}
	t.add("Geometric mean", "", "", "", "", "**"+times(mean)+"**")
	return t
}
