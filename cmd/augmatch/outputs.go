package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"example.com/augmatch/driver"
	"example.com/augmatch/internal/format/input"
	"example.com/augmatch/internal/format/results"
	"example.com/augmatch/internal/kernel/parallel"
	"example.com/augmatch/internal/store/blob"
	"example.com/augmatch/internal/usage"
)

// standardOutput is the path that stands for it.
const standardOutput = "-"

// errClosedPipe means that whoever reads standard output has had enough.
var errClosedPipe = errors.New("standard output was closed")

func onStdout(err error) error {
	if errors.Is(err, syscall.EPIPE) {
		return errClosedPipe
	}
	return err
}

// outputFiles holds the paths that the user gave.
type outputFiles struct{ pairs, unmatched, certificate, summary, report string }

type output struct {
	flag, path string
	write      func(r *driver.Result, w io.Writer, format string) error
}

// list returns the outputs in the order of writing. The summary comes last, and gives the time that the others took.
func (f outputFiles) list() []output {
	began := time.Now()
	writeSummary := func(r *driver.Result, w io.Writer, _ string) error {
		summary := r.Summary
		summary.Stages = append(slices.Clip(summary.Stages), driver.Stage{Name: "Write", Seconds: time.Since(began).Seconds()})
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(summary)
	}

	if f.pairs == "" {
		f.pairs = standardOutput
	}
	return slices.DeleteFunc([]output{
		{"--output", f.pairs, (*driver.Result).WritePairs},
		{"--unmatched", f.unmatched, (*driver.Result).WriteUnmatched},
		{"--certificate", f.certificate, func(r *driver.Result, w io.Writer, _ string) error { return r.WriteCertificate(w) }},
		{"--report", f.report, func(r *driver.Result, w io.Writer, _ string) error { return r.WriteReport(w) }},
		{"--summary", f.summary, writeSummary},
	}, func(o output) bool { return o.path == "" })
}

// check refuses, before the solve, an output that would destroy an input or cannot be written.
func (f outputFiles) check(ctx context.Context, inputs, earlier []string) error {
	outputs := f.list()
	for i, o := range outputs {
		for _, other := range outputs[:i] {
			if blob.Same(o.path, other.path) {
				return usage.Error(fmt.Sprintf("%s and %s would both write to %s", other.flag, o.flag, o.path))
			}
		}
		if o.path == standardOutput {
			continue
		}
		for _, file := range inputs {
			if file == input.Stdin {
				file = "/dev/stdin" // the shell may have opened a file as standard input
			}
			if file != "" && blob.Same(o.path, file) {
				return usage.Error(fmt.Sprintf("%s %s is also an input", o.flag, o.path))
			}
		}
		// New pairs may replace those of --start or --keep, which are read first. Nothing else may.
		if o.path != f.pairs && slices.ContainsFunc(earlier, func(file string) bool { return file != "" && blob.Same(o.path, file) }) {
			return usage.Error(fmt.Sprintf("%s %s is also the start, or the pairs to keep", o.flag, o.path))
		}
		if err := o.checkExtension(); err != nil {
			return err
		}
		if err := blob.Probe(ctx, o.path); err != nil {
			return fmt.Errorf("%s cannot be written: %w", o.flag, err)
		}
	}
	return nil
}

// checkExtension refuses a name that promises what cannot be written, or could not be read back.
func (o output) checkExtension() error {
	extension := path.Ext(o.path)
	switch strings.ToLower(extension) {
	case ".bz2", ".xz", ".zip", ".xls", ".ods":
		return usage.Error(fmt.Sprintf("%s cannot write %s files", o.flag, strings.ToLower(extension)))
	case ".xlsx":
		if o.flag != "--output" && o.flag != "--unmatched" {
			return usage.Error(o.flag + " cannot write .xlsx files")
		}
	case ".gz", ".zst":
		inner := strings.TrimSuffix(o.path, extension)
		if format := results.FormatOf(inner); format == results.Parquet || format == results.Workbook {
			return usage.Error(fmt.Sprintf("%s %s: that format is compressed already, and its readers cannot open %s; write %s", o.flag, o.path, extension, inner))
		}
	}
	return nil
}

// write prepares every file before it lets any appear. It goes on after an interrupt, since the
// best matching so far is what an interrupt asks for.
func (f outputFiles) write(ctx context.Context, result *driver.Result, stdout io.Writer) error {
	ctx = context.WithoutCancel(ctx)
	var files []*blob.Writer
	var stored, printed []output
	for _, o := range f.list() {
		if o.path == standardOutput {
			printed = append(printed, o)
			continue
		}
		file, err := blob.CreateOutput(ctx, o.path)
		if err != nil {
			return err
		}
		defer file.Abort()
		files = append(files, file)
		stored = append(stored, o)
	}

	// One file is formatted while another waits for the system. The summary times them all.
	writeFile := func(_, i int) error { return stored[i].writeFile(result, files[i]) }
	together := len(stored)
	if together > 0 && stored[together-1].path == f.summary {
		together--
	}
	if err := parallel.Try(ctx, together, 2, writeFile); err != nil {
		return err
	}
	if together < len(stored) {
		if err := writeFile(0, together); err != nil {
			return err
		}
	}

	for _, file := range files {
		if err := file.Commit(); err != nil {
			return err
		}
	}
	for _, o := range printed {
		if err := o.write(result, stdout, results.TSV); err != nil {
			return onStdout(err)
		}
	}
	return nil
}

func (o output) writeFile(result *driver.Result, file io.Writer) (err error) {
	var packer io.WriteCloser
	extension := path.Ext(o.path)
	switch strings.ToLower(extension) {
	case ".gz":
		packer = gzip.NewWriter(file)
	case ".zst":
		if packer, err = zstd.NewWriter(file); err != nil {
			return err
		}
	default:
		return o.write(result, file, results.FormatOf(o.path))
	}
	return errors.Join(o.write(result, packer, results.FormatOf(strings.TrimSuffix(o.path, extension))), packer.Close())
}
