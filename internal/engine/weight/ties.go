package weight

import (
	"example.com/augmatch/graph"
	"example.com/augmatch/internal/kernel/exactsum"
)

// undoTies gives m the old pairs back along each path or cycle on which the two differ and m is no heavier.
func undoTies(m, old graph.Matching) {
	isSeen := make([]bool, len(m.Mate))
	var chain []int32
	var gain exactsum.Sum
	for first := range int32(len(m.Mate)) {
		if isSeen[first] || m.Mate[first] == old.Mate[first] {
			continue
		}
		isSeen[first] = true
		chain = append(chain[:0], first)
		gain.Reset()
		for i := 0; i < len(chain); i++ {
			v := chain[i]
			gain.Add(m.Weight[v])
			gain.Add(-old.Weight[v])
			for _, next := range [2]int32{m.Mate[v], old.Mate[v]} {
				if next != graph.Free && !isSeen[next] {
					isSeen[next] = true
					chain = append(chain, next)
				}
			}
		}

		if gain.Value() <= 0 {
			for _, v := range chain {
				m.Mate[v], m.Weight[v] = old.Mate[v], old.Weight[v]
			}
		}
	}
}
