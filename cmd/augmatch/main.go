// Command augmatch finds maximum-weight matchings, and proves how good they are.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"syscall"

	"github.com/spf13/cobra"

	"example.com/augmatch/cmd/augmatch/internal/early"
	"example.com/augmatch/driver"
	"example.com/augmatch/internal/memory"
	"example.com/augmatch/internal/memory/hugepage"
	"example.com/augmatch/internal/store/blob"
	"example.com/augmatch/pipelines"
)

// The exit statuses.
const (
	exitDone     = 0
	exitFailed   = 1
	exitUsage    = 2
	exitUnproven = 3
)

// errUnproven ends a solve that wrote a valid matching and has already said why it stopped.
var errUnproven = errors.New("stopped before the proof")

func main() {
	early.End()
	memory.RestartIfCramped()
	hugepage.Enable()
	if served, err := pipelines.ServeWorker(context.Background(), os.Args[1:]); served {
		os.Exit(finish(err, os.Stderr))
	}
	runtime.MemProfileRate = 0 // Beam links the profiler in, but only a worker is ever asked for a profile
	// With SIGPIPE ignored, a closed pipe is an error that lets temporary files be removed.
	signal.Ignore(syscall.SIGPIPE)
	ctx, stop := signal.NotifyContext(context.Background(), stopSignals()...)
	context.AfterFunc(ctx, stop) // a second interrupt ends the process at once
	os.Exit(run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// stopSignals leaves SIGHUP alone under nohup.
func stopSignals() []os.Signal {
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) {
		signals = append(signals, syscall.SIGHUP)
	}
	return signals
}

func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	ctx = blob.WithNotices(ctx, func(message string) { fmt.Fprintln(stderr, message) })
	root := newRoot()
	root.SetArgs(args)
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	// Cobra's own errors all come before a command starts, and are all about usage.
	started := false
	root.PersistentPreRun = func(*cobra.Command, []string) { started = true }
	cmd, err := root.ExecuteContextC(ctx)
	if err != nil && (!started || errors.Is(err, driver.ErrUsage)) {
		fmt.Fprintf(stderr, "augmatch: %v\nRun '%s --help' for usage.\n", err, cmd.CommandPath())
		return exitUsage
	}
	return finish(err, stderr)
}

func finish(err error, stderr io.Writer) int {
	switch {
	case err == nil, errors.Is(err, errClosedPipe):
		return exitDone
	case errors.Is(err, errUnproven):
		return exitUnproven
	case errors.Is(err, context.Canceled):
		fmt.Fprintln(stderr, "augmatch: interrupted before there was a result")
	default:
		fmt.Fprintln(stderr, "augmatch:", err)
	}
	return exitFailed
}

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "augmatch",
		Short: "Maximum-weight matching with a proof, from a laptop to a cluster",
		Example: `  augmatch solve edges.csv --output pairs.csv --certificate proof.tsv
  augmatch verify edges.csv --matching pairs.csv --certificate proof.tsv
  augmatch generate social --vertices 100000 --edges 500000 | augmatch solve -`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.AddCommand(newSolve(), newVerify(), newExplain(), newGenerate())
	return root
}

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
