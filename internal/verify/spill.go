package verify

import (
	"cmp"
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/store/packed"
)

// spill adds up repeated pairs. It deals rows into temporary files, so that only one share of
// them is in memory at a time.
type spill struct {
	dir     string
	pending [512][]graph.Edge
}

const spillRows = 2048

func newSpill() (*spill, error) {
	dir, err := os.MkdirTemp("", "augmatch-verify-")
	return &spill{dir: dir}, err
}

// close can only leave a temporary folder behind.
func (s *spill) close() { _ = os.RemoveAll(s.dir) }

func (s *spill) path(share int) string { return filepath.Join(s.dir, strconv.Itoa(share)) }

func (s *spill) add(e graph.Edge) error {
	share := int((uint32(e.U)*31 + uint32(e.V)) % uint32(len(s.pending)))
	if s.pending[share] = append(s.pending[share], e); len(s.pending[share]) < spillRows {
		return nil
	}
	file, err := os.OpenFile(s.path(share), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	if err != nil {
		return err
	}
	_, err = file.Write(packed.AsBytes(s.pending[share]))
	s.pending[share] = s.pending[share][:0]
	return errors.Join(err, file.Close())
}

// drain calls visit once for each pair, with its weights added in the order of the input.
func (s *spill) drain(ctx context.Context, visit func(graph.Edge) error) error {
	for share, pending := range s.pending {
		data, err := os.ReadFile(s.path(share))
		if err != nil && !errors.Is(err, os.ErrNotExist) || ctx.Err() != nil {
			return cmp.Or(ctx.Err(), err)
		}
		rows, err := packed.FromBytes[graph.Edge](data)
		if err != nil {
			return err
		}
		rows = append(rows, pending...)
		slices.SortStableFunc(rows, func(a, b graph.Edge) int { return cmp.Or(cmp.Compare(a.U, b.U), cmp.Compare(a.V, b.V)) })
		for i, e := range rows {
			if next := i + 1; next < len(rows) && rows[next].U == e.U && rows[next].V == e.V {
				rows[next].W += e.W
			} else if err := visit(e); err != nil {
				return err
			}
		}
	}
	return nil
}
