package ingest

import (
	"math"
	"slices"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/prefetch"
	"example.com/augmatch/internal/store/names"
)

const few = 64

// admit gives rows their ids, and adds those that may be edges to the pending ones.
func (r *router) admit(rows []graph.Edge, skipped *Skipped) {
	for len(rows) > 0 {
		held := len(r.pending)
		room := slices.Grow(r.pending, len(rows))[:held+len(rows)]
		count := admitPlain(room[held:], rows, r.ids.numbers[0], r.ids.numbers[1])
		r.pending = room[:held+count]
		rows = rows[count:]

		count = min(len(rows), few) // where one row is not plain, the next are often not either
		r.admitAny(rows[:count], skipped)
		rows = rows[count:]
	}
}

// admitPlain takes rows for as long as they join two numbers by a positive weight, and counts them.
func admitPlain(to, rows []graph.Edge, sources, targets *names.Ranks) int {
	to = to[:len(rows)]
	for i, row := range rows {
		if row.U|row.V < 0 || !(row.W > 0) {
			return i
		}
		u, v := sources.ID(row.U), targets.ID(row.V)
		if u == v {
			return i
		}
		to[i] = graph.Edge{U: min(u, v), V: max(u, v), W: row.W}
	}
	return len(rows)
}

// fetchTexts overlaps the cache misses at the ids of a few rows' texts.
func (r *router) fetchTexts(rows []graph.Edge) {
	var texts [2 * few]int32
	for i, row := range rows {
		texts[2*i] = max(0, ^row.U)
		texts[2*i+1] = max(0, ^row.V)
	}
	prefetch.Targets(r.texts, texts[:2*len(rows)])
}

func (r *router) admitAny(rows []graph.Edge, skipped *Skipped) {
	// A sum is judged once it is complete, and so is the lightest of some rows.
	keepAll := r.job.Rules.Problem.ReadsAllWeights() || r.job.Rules.Duplicates == Sum || r.job.Rules.Duplicates == Min
	sources, targets := r.ids.numbers[0], r.ids.numbers[1]
	r.fetchTexts(rows)
	pending := r.pending
	for _, row := range rows {
		var u, v int32
		if row.U >= 0 {
			u = sources.ID(row.U)
		} else {
			u = r.texts[^row.U][0]
		}
		if row.V >= 0 {
			v = targets.ID(row.V)
		} else {
			v = r.texts[^row.V][1]
		}

		switch {
		case math.IsNaN(row.W):
		case u == v:
			skipped.Loops++
		case row.W <= 0 && !keepAll && !math.IsInf(row.W, -1):
			skipped.NonPositive++
		default:
			pending = append(pending, graph.Edge{U: min(u, v), V: max(u, v), W: row.W})
		}
	}
	r.pending = pending
}
