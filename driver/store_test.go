package driver

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/augmatch/graph"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/results/resultstest"
	"example.com/augmatch/internal/store/packed"
	"example.com/augmatch/internal/verify"
)

func filesIn(t *testing.T, dir string) []string {
	t.Helper()
	files, err := filepath.Glob(filepath.Join(dir, "*"))
	require.NoError(t, err)
	return files
}

func TestResumingGivesTheSameBytesAndASmallerEpsilonGoesOn(t *testing.T) {
	for epsilon, edges := range map[float64][]Edge{0.003: family("geometric", 2500, 12000), 0.01: family("geometric", 1500, 70000)} {
		in, o := Files(writeFile(t, "g", asText(edges))), Options{Epsilon: epsilon}
		unbroken := mustSolve(t, in, o)
		require.Greater(t, len(unbroken.Summary.Rounds), 3)

		o.WorkDir = t.TempDir()
		for _, o.MaxRounds = range []int{1, 2} {
			require.Equal(t, StopMaxRounds, mustSolve(t, in, o).Summary.Stop)
		}
		o.MaxRounds = 0
		resumed := mustSolve(t, in, o)
		require.True(t, resumed.Summary.Resumed)
		require.True(t, stored(t, unbroken) == stored(t, resumed))
		require.Zero(t, mustSolve(t, in, o).Summary.Jobs)

		for _, o.Epsilon = range []float64{0.002, 0} {
			finer := mustSolve(t, in, o)
			requireVerified(t, edges, finer)
			require.True(t, finer.Summary.Certified && finer.Summary.Resumed)
			require.Equal(t, resumed.Summary.Rounds[2].Weight, finer.Summary.Rounds[2].Weight)
		}
		o.Seed++
		require.False(t, mustSolve(t, in, o).Summary.Resumed)
	}
}

func TestChangedInputIsNamed(t *testing.T) {
	path, o := writeFile(t, "g.txt", []byte("a b 1\n")), Options{WorkDir: t.TempDir()}
	mustSolve(t, Files(path), o)
	info, err := os.Stat(path)
	require.NoError(t, err)

	_, err = Solve(t.Context(), Files(path), Options{WorkDir: o.WorkDir, Bipartite: true})
	require.ErrorContains(t, err, "other flags")

	require.NoError(t, os.WriteFile(path, []byte("a b 2\n"), 0o600))
	require.NoError(t, os.Chtimes(path, info.ModTime(), info.ModTime()))
	_, err = Solve(t.Context(), Files(path), o)
	require.ErrorContains(t, err, "g.txt: the input has changed")
}

func TestEveryDamagedOrMissingFileIsNamed(t *testing.T) {
	in, saved := Files(writeFile(t, "g", asText(family("geometric", 1000, 50000)))), t.TempDir()
	mustSolve(t, in, Options{WorkDir: saved, MaxRounds: 1})
	require.Greater(t, len(filesIn(t, saved)), 6)
	for _, file := range filesIn(t, saved) {
		content, err := os.ReadFile(file)
		require.NoError(t, err)
		flipped := slices.Clone(content)
		flipped[len(content)/2] ^= 1
		for _, damaged := range [][]byte{flipped, content[:len(content)-8], nil} {
			dir := t.TempDir()
			require.NoError(t, os.CopyFS(dir, os.DirFS(saved)))
			path := filepath.Join(dir, filepath.Base(file))
			require.NoError(t, os.Remove(path))
			if damaged != nil {
				require.NoError(t, os.WriteFile(path, damaged, 0o600))
			}
			result, err := Solve(t.Context(), in, Options{WorkDir: dir})
			if damaged == nil && (strings.HasSuffix(file, "graph.aug") || strings.HasSuffix(file, "checkpoint.aug")) {
				require.NoError(t, err, "without a record of them, the files are made again")
				require.False(t, result.Summary.Resumed)
			} else {
				require.ErrorContains(t, err, path)
			}
		}
	}
}

func TestOnlyOurOwnFilesAreDeleted(t *testing.T) {
	dir, temporary := t.TempDir(), t.TempDir()
	theirs := []string{"augmatch-run-notes.txt", "augmatch-scratch-1", "block-0000.aug", "x.ABCDEFGH.partial"}
	for _, name := range append(theirs, "augmatch-scratch-rows-9.aug", "augmatch-block-0000.aug.ABCDEFGH.partial") {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), nil, 0o600))
	}
	t.Setenv("TMPDIR", temporary)
	for _, workDir := range []string{dir, ""} {
		mustSolve(t, Edges(family("mesh", 400, 0)), Options{WorkDir: workDir, Epsilon: 0.01})
	}
	require.Empty(t, filesIn(t, temporary))
	for _, file := range filesIn(t, dir) {
		if name := filepath.Base(file); slices.Contains(theirs, name) {
			theirs = slices.DeleteFunc(theirs, func(other string) bool { return other == name })
		} else {
			require.NotRegexp(t, "scratch|partial", name)
		}
	}
	require.Empty(t, theirs)
}

func TestAFailedWriteLeavesADirectoryThatResumes(t *testing.T) {
	in, o := Edges(family("mesh", 900, 0)), Options{Epsilon: 0.01}
	want := stored(t, mustSolve(t, in, o))
	o.WorkDir = t.TempDir()
	obstacle := filepath.Join(o.WorkDir, "augmatch-block-0000.aug")
	require.NoError(t, os.Mkdir(obstacle, 0o700))
	_, err := Solve(t.Context(), in, o)
	require.EqualError(t, err, obstacle+": is a directory")
	require.NoError(t, os.Remove(obstacle))
	require.Equal(t, want, stored(t, mustSolve(t, in, o)))
}

// The files in testdata/v1 were written by the first release. They must never be made again.
func TestVersionOneFilesStillOpen(t *testing.T) {
	const graph, pairs = "../testdata/v1/graph.txt", "../testdata/v1/pairs.tsv"
	dir := t.TempDir()
	require.NoError(t, os.CopyFS(dir, os.DirFS("../testdata/v1/work")))
	source, err := input.Expand(t.Context(), []string{graph}, nil)
	require.NoError(t, err)
	outcome, err := verify.Run(t.Context(), verify.Request{Source: source, Matching: pairs, Certificate: "../testdata/v1/certificate.tsv"})
	require.NoError(t, err)

	resumed := mustSolve(t, Files(graph), Options{WorkDir: dir}).Summary
	require.True(t, resumed.Resumed && resumed.Certified)
	require.Equal(t, outcome.Weight, resumed.Rounds[1].Weight)
	fromBlocks := mustSolve(t, Files(graph), Options{WorkDir: dir, Start: pairs}).Summary
	require.Equal(t, [2]float64{outcome.Weight, resumed.Weight}, [2]float64{fromBlocks.Rounds[0].Weight, fromBlocks.Weight})
}

func versionOneFrame(kind string, text []byte) []byte {
	var w packed.Writer
	packed.Put(&w, text)
	body := w.Bytes()
	frame := append([]byte("augmatch"+kind), make([]byte, 8-len(kind))...)
	frame = binary.LittleEndian.AppendUint32(frame, 1)
	frame = binary.LittleEndian.AppendUint32(frame, crc32.Checksum(body, crc32.MakeTable(crc32.Castagnoli)))
	frame = binary.LittleEndian.AppendUint64(frame, uint64(len(body)))
	return append(frame, body...)
}

// FuzzCheckpoint gives a checkpoint's text a right checksum, so that the checks behind it are reached.
func FuzzCheckpoint(f *testing.F) {
	saved, err := filepath.Glob("../testdata/v1/work/*checkpoint.aug")
	require.NoError(f, err)
	frame, err := os.ReadFile(saved[0])
	require.NoError(f, err)
	seed, _, err := packed.Unframe(frame, checkpointKind)
	require.NoError(f, err)
	f.Add(packed.Get[byte](seed))
	f.Fuzz(func(t *testing.T, text []byte) {
		dir := t.TempDir()
		require.NoError(t, os.CopyFS(dir, os.DirFS("../testdata/v1/work")))
		require.NoError(t, os.WriteFile(filepath.Join(dir, filepath.Base(saved[0])), versionOneFrame(checkpointKind, text), 0o600))
		result, err := Solve(t.Context(), Files("../testdata/v1/graph.txt"), Options{WorkDir: dir, Epsilon: 0.01, MaxRounds: 20})
		if err != nil {
			require.ErrorContains(t, err, dir)
		} else {
			require.Equal(t, result.pairs.Matching.Total(), result.Summary.Weight)
		}
	})
}

func TestAFileOfAnotherGraphIsAlwaysCaught(t *testing.T) {
	edges := family("mesh", 400, 0)
	other := slices.Clone(edges)
	other[0].Weight++
	ours, theirs := t.TempDir(), t.TempDir()
	mustSolve(t, Edges(edges), Options{WorkDir: ours, MaxRounds: 1})
	mustSolve(t, Edges(other), Options{WorkDir: theirs, MaxRounds: 1})

	// Both folders list the same kinds of file in the same order.
	for i, file := range filesIn(t, ours) {
		dir := t.TempDir()
		require.NoError(t, os.CopyFS(dir, os.DirFS(ours)))
		foreign, err := os.ReadFile(filesIn(t, theirs)[i])
		require.NoError(t, err)
		require.NoError(t, os.WriteFile(filepath.Join(dir, filepath.Base(file)), foreign, 0o600))

		_, resumeErr := Solve(t.Context(), Edges(edges), Options{WorkDir: dir})
		_, afreshErr := Solve(t.Context(), Edges(edges), Options{WorkDir: dir, Seed: 1})
		require.Error(t, errors.Join(resumeErr, afreshErr), file)
	}
}

func TestOnlyOneOfTwoRunsUsesADirectory(t *testing.T) {
	edges, dir := family("mesh", 400, 0), t.TempDir()
	var intrusions []error
	got := mustSolve(t, Edges(edges), Options{WorkDir: dir, Progress: func(Event) {
		_, err := Solve(t.Context(), Edges(family("ties", 400, 900)), Options{WorkDir: dir})
		intrusions = append(intrusions, err)
	}})
	require.NotEmpty(t, intrusions)
	for _, err := range intrusions {
		require.ErrorIs(t, err, ErrBusy)
	}
	requireVerified(t, edges, got)
	require.True(t, mustSolve(t, Edges(edges), Options{WorkDir: dir}).Summary.Resumed)
}

// The files in testdata are those of the releases that brought their format versions. They must never be made again.
func TestVersionTwoAndThreeFilesStillOpen(t *testing.T) {
	const folder = "../testdata/"
	for name, o := range map[string]Options{
		"v2/one-region": {Epsilon: 0.01, Bipartite: true},
		"v2/regions":    {Epsilon: 0.01, Bipartite: true, Regions: 2},
		"v3/regions":    {Epsilon: 0.01, Bipartite: true, Regions: 2},
		"v2/capacities": {Objective: MinCost, Bipartite: true, Capacity: &Capacity{Left: 2, Right: 3}},
	} {
		pairs, err := resultstest.ReadPairs(t.Context(), folder+name+"/pairs.tsv")
		require.NoError(t, err)
		var weight graph.Sum
		for _, pair := range pairs {
			weight.Add(pair.Weight)
		}

		o.WorkDir = t.TempDir()
		require.NoError(t, os.CopyFS(o.WorkDir, os.DirFS(folder+name+"/work")))
		resumed := mustSolve(t, Files(folder+"v2/graph.csv"), o).Summary
		require.True(t, resumed.Resumed && resumed.Certified, name)
		require.Equal(t, weight.Value(), resumed.Rounds[1].Weight, name)
	}
}

func TestAGraphKeptInMemoryGivesWhatAWorkDirectoryDoes(t *testing.T) {
	in := Files(writeFile(t, "g", asText(family("uniform", 20_000, 100_000))))
	for _, regions := range []int{1, 3} {
		held := mustSolve(t, in, Options{Epsilon: 0.01, Regions: regions})

		o := Options{Epsilon: 0.01, Regions: regions, WorkDir: t.TempDir()}
		require.True(t, stored(t, held) == stored(t, mustSolve(t, in, o)))
		again := mustSolve(t, in, o)
		require.Zero(t, again.Summary.Jobs)
		require.True(t, stored(t, held) == stored(t, again))

		o.Seed++ // which needs the edge blocks again
		require.True(t, mustSolve(t, in, o).Summary.Certified)
	}
}
