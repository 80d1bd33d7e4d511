package pipelines

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"example.com/augmatch/internal/stage/stageerror"
	"example.com/augmatch/internal/store/workdir"
)

// This file says in plain words why a job on a job server failed, and whether to try it again.

// lostError is a fault of the cluster, which the next try may not meet.
type lostError struct{ error }

func (e lostError) Unwrap() error { return e.error }

var (
	errCancelled    = errors.New("someone cancelled the job on the cluster")
	errOtherVersion = errors.New("a worker is of another version than the driver; " + installAdvice)
)

const installAdvice = "install this build of the program on every machine of the cluster"

// lastingFaults are those that another try would meet again. A message may use its sign's groups.
var lastingFaults = []struct {
	sign    *regexp.Regexp
	message string
}{
	{
		regexp.MustCompile(`Cannot run program "docker"`),
		"the cluster has no Docker to start workers in; pass --environment_type process, and the program's path in --environment_config",
	},
	{
		regexp.MustCompile(`Cannot run program "([^"]*)".*?error=\d+, ([\w ]*)`),
		"the cluster cannot start the worker $1 ($2); " + installAdvice + ", at that path",
	},
	{regexp.MustCompile(`invalid bundle desc`), errOtherVersion.Error()},
	{
		regexp.MustCompile(`NoResourceAvailableException`),
		"the cluster has too few free slots; lower --parallelism, or add task managers",
	},
	{
		regexp.MustCompile(`Insufficient number of network buffers|Timeout triggered when requesting exclusive buffers`),
		"the task managers have too few network buffers; lower --parallelism, or raise taskmanager.memory.network.min and .max",
	},
	{regexp.MustCompile(`JobCancellationException`), errCancelled.Error()},
}

// explain returns the cause of a failed job, given what the job server said, if anything.
func (j job) explain(ctx context.Context, trace string) error {
	if err := errors.New(trace); stageerror.IsMarked(err) {
		return err
	}
	if err := diagnose(trace); err != nil {
		return err
	}

	// The runner may notice a worker's end before its supervisor has written why.
	if err := pause(ctx, pollInterval); err != nil {
		return err
	}
	r, err := workdir.ReadJSON[report](ctx, j.store.Dir, j.file(reportFile), reportFile)
	switch {
	case err != nil:
		return lostError{errors.New(rootCause(trace))}
	case r.Lasting:
		return errors.New(r.Text)
	default:
		return lostError{errors.New(r.Text)}
	}
}

// diagnose returns the lasting fault that a trace shows, or nil.
func diagnose(trace string) error {
	for _, fault := range lastingFaults {
		if match := fault.sign.FindStringSubmatchIndex(trace); match != nil {
			return errors.New(string(fault.sign.ExpandString(nil, fault.message, trace, match)))
		}
	}
	return nil
}

var (
	javaFrame  = regexp.MustCompile(`(?m)^\s+(at \S+\(.*|\.\.\. \d+ more)\n?`)
	javaClass  = regexp.MustCompile(`(\w+\.)+[\w$]*(Exception|Error): `)
	earlyExit  = regexp.MustCompile(`Process died with exit code (\d+)`)
	workerGone = regexp.MustCompile(`CANCELLED: client cancelled|Multiplexer hanging up|Runner closed connection|call already cancelled`)
)

// rootCause returns the innermost message of a Java trace, without its frames and classes.
func rootCause(trace string) string {
	causes := strings.Split(trace, "\nCaused by: ")
	cause := javaClass.ReplaceAllString(javaFrame.ReplaceAllString(causes[len(causes)-1], ""), "")
	switch exit := earlyExit.FindStringSubmatch(trace); {
	case trace == "":
		return "the job server gave no cause"
	case exit != nil:
		return "a worker exited with status " + exit[1] + " as it started; is the command in --environment_config this program?"
	case workerGone.MatchString(trace) && !strings.Contains(cause, "panic: "):
		return "a worker was lost"
	default:
		return fmt.Sprintf("%.4000s", strings.TrimSpace(cause))
	}
}

func firstLine(text string) string {
	line, _, _ := strings.Cut(text, "\n")
	return line
}
