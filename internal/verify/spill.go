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
	"example.com/augmatch/internal/kernel/mix"
	"example.com/augmatch/internal/store/packed"
)

// spill merges repeated pairs. It partitions rows into temporary files, so that only one share of
// them is in memory at a time. The zero value is ready.
type spill struct {
	dir     string // made when it is first needed
	pending [512][]graph.Edge
}

const spillRows = 2048

// clear drops all rows. It can only leave a temporary folder behind.
func (s *spill) clear() {
	if s.dir != "" {
		_ = os.RemoveAll(s.dir)
	}
	*s = spill{}
}

func (s *spill) path(share int) string { return filepath.Join(s.dir, strconv.Itoa(share)) }

func (s *spill) add(e graph.Edge) (err error) {
	share := int(mix.Pair(0, e.U, e.V) % uint64(len(s.pending)))
	s.pending[share] = append(s.pending[share], e)
	if len(s.pending[share]) < spillRows {
		return nil
	}

	if s.dir == "" {
		s.dir, err = os.MkdirTemp("", "augmatch-verify-")
		if err != nil {
			return err
		}
	}
	file, err := os.OpenFile(s.path(share), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	if err != nil {
		return err
	}
	_, err = file.Write(packed.AsBytes(s.pending[share]))
	s.pending[share] = s.pending[share][:0]
	return errors.Join(err, file.Close())
}

// drain calls visit once for each pair, with its weights merged in the order they came.
func (s *spill) drain(ctx context.Context, merge func(a, b float64) float64, visit func(graph.Edge) error) error {
	at := map[uint64]int{}
	for share := range s.pending {
		rows, err := s.rows(share)
		if err := cmp.Or(ctx.Err(), err); err != nil {
			return err
		}

		clear(at)
		merged := rows[:0]
		for _, e := range rows {
			if i, seen := at[mix.Pack(e.U, e.V)]; seen {
				merged[i].W = merge(merged[i].W, e.W)
				continue
			}
			at[mix.Pack(e.U, e.V)] = len(merged)
			merged = append(merged, e)
		}

		for _, e := range merged {
			if err := visit(e); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *spill) rows(share int) ([]graph.Edge, error) {
	if s.dir == "" {
		return s.pending[share], nil
	}
	data, err := os.ReadFile(s.path(share))
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return nil, err
	}
	rows, err := packed.FromBytes[graph.Edge](data)
	return slices.Concat(rows, s.pending[share]), err
}
