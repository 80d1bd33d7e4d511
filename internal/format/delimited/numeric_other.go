//go:build !amd64

package delimited

import "example.com/augmatch/graph"

func readWholeRows(_ []byte, _ int, _ byte, _ bool, batch []graph.Edge) (int, []graph.Edge) {
	return 0, batch
}
