package workdir

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/memory"
	"example.com/augmatch/internal/store/packed"
)

// A value that several shards make lies in pieces, so that no worker has to put it together. Each
// piece is a file like the whole value's, with a stretch of each of its lists.

const piecesMark = "-pieces-"

// InPieces returns the name for a value that lies in a number of pieces. Get reads it like any other.
func InPieces(name string, count int) string { return fmt.Sprint(name, piecesMark, count) }

// mostPieces keeps a damaged name from asking for endless files.
const mostPieces = 1 << 16

func pieceCount(name string) int {
	_, digits, _ := strings.Cut(name, piecesMark)
	count, _ := strconv.Atoi(digits)
	return min(max(0, count), mostPieces)
}

func pieceName(name string, index int) string { return fmt.Sprint(name, "-", index) }

// Files returns the names of the files that hold some values.
func Files(values ...string) (files []string) {
	for _, name := range values {
		if pieceCount(name) == 0 {
			files = append(files, name)
		}
		for index := range pieceCount(name) {
			files = append(files, pieceName(name, index))
		}
	}
	return files
}

// PutPiece stores one piece of a value whose name came from InPieces. It is fastest to read if no
// piece is larger than the first.
func (k Kind[T]) PutPiece(ctx context.Context, s Store, name string, index int, piece T) error {
	return s.Write(ctx, pieceName(name, index), k.name, k.body(piece))
}

func (k Kind[T]) readPieces(ctx context.Context, s Store, name string) (value T, size int, err error) {
	files := Files(name)
	buffers := make([][]byte, s.readers()+1)
	var lists [][]byte
	err = parallel.Ahead(ctx, len(files), s.readers(), func(i int) (stretches [][]byte, err error) {
		buffer := &buffers[i%len(buffers)]
		*buffer, err = s.Read(ctx, files[i], k.name, *buffer, func(r *packed.Reader) error {
			stretches = r.Lists()
			return nil
		})
		return stretches, err
	}, func(stretches [][]byte) {
		for i, stretch := range stretches {
			if i == len(lists) {
				lists = append(lists, memory.Make[byte](len(stretch) * len(files))[:0])
			}
			lists[i] = append(lists[i], stretch...)
			size += len(stretch)
		}
	})
	if err != nil {
		return value, 0, err
	}
	return value, size, s.unpack(name, packed.NewListReader(lists), k.into(&value))
}
