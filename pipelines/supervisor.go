package pipelines

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"

	pipepb "github.com/apache/beam/sdks/v2/go/pkg/beam/model/pipeline_v1"
	"google.golang.org/protobuf/proto"

	"example.com/augmatch/internal/store/workdir"
)

// In the PROCESS environment a runner starts whatever lies at a path, and drops its output. So that
// process only supervises: it checks its version, runs the worker as a child, and tells the driver
// through the work directory what went wrong.

// Environment variables: the first holds a supervisor's orders, and the second marks its child.
const (
	ordersVariable     = "AUGMATCH_ORDERS"
	supervisedVariable = "AUGMATCH_SUPERVISED"
)

// orders and report pass between versions, so their fields must keep their meaning.
type (
	orders struct {
		Dir    workdir.Dir
		Report string // the name to write it under
		Driver build
	}
	report struct {
		Text    string
		Lasting bool // another try would meet it again
	}
)

// giveOrders adds the job's orders to a PROCESS environment.
func (j job) giveOrders(environment *pipepb.Environment) (err error) {
	var process pipepb.ProcessPayload
	if err := proto.Unmarshal(environment.GetPayload(), &process); err != nil {
		return err
	}
	text, err := json.Marshal(orders{j.store.Dir, j.file(reportFile), ownBuild()})
	if err != nil {
		return err
	}
	if process.Env == nil {
		process.Env = map[string]string{}
	}
	process.Env[ordersVariable] = string(text)
	environment.Payload, err = proto.Marshal(&process)
	return err
}

func supervise(ctx context.Context, text string, args []string) error {
	var o orders
	if err := json.Unmarshal([]byte(text), &o); err != nil {
		return fmt.Errorf("%s: %w", ordersVariable, err)
	}
	program, err := os.Executable()
	if err != nil {
		return err
	}
	host, _ := os.Hostname() // it only helps people find the worker
	tell := func(what string, lasting bool) error {
		r := report{fmt.Sprintf("the worker %s on %s %s", program, host, what), lasting}
		return errors.Join(errors.New(firstLine(r.Text)), workdir.WriteJSON(ctx, o.Dir, o.Report, reportFile, r))
	}

	if own := ownBuild(); own.differsFrom(o.Driver) {
		return tell(fmt.Sprintf("is of version %s, but the driver of %s; %s", own, o.Driver, installAdvice), true)
	}
	var output crashOutput
	err = runChild(ctx, program, args, &output)
	exit, exited := errors.AsType[*exec.ExitError](err)
	switch {
	case exited && !exit.Exited():
		return tell(fmt.Sprintf("ended with %v; if its machine ran out of memory, pass a lower --memory", exit), false)
	case exited && output.text != nil:
		return tell("crashed: "+strings.TrimSpace(string(output.text)), false)
	default:
		return err
	}
}

func runChild(ctx context.Context, program string, args []string, output io.Writer) error {
	child := exec.CommandContext(ctx, program, args...)
	child.Env = slices.DeleteFunc(os.Environ(), func(entry string) bool { return strings.HasPrefix(entry, ordersVariable+"=") })
	child.Env = append(child.Env, supervisedVariable+"=1")
	child.Stdout = os.Stdout
	child.Stderr = io.MultiWriter(output, os.Stderr)
	if _, err := child.StdinPipe(); err != nil { // it closes when this process ends, however that comes
		return err
	}
	return child.Run()
}

// exitWithSupervisor has a supervised worker end when the runner ends its supervisor.
func exitWithSupervisor() {
	if os.Getenv(supervisedVariable) == "" {
		return
	}
	go func() {
		_, _ = io.Copy(io.Discard, os.Stdin)
		if self, err := os.FindProcess(os.Getpid()); err == nil {
			_ = self.Kill()
		}
	}()
}

// crashStart is how Go's runtime begins its last words.
var crashStart = regexp.MustCompile(`(?m)^(panic: |fatal error: |SIG[A-Z]+: )`)

// crashOutput keeps the start of what a Go program prints as it crashes.
type crashOutput struct {
	line []byte // the unfinished one, until the crash
	text []byte
}

func (c *crashOutput) Write(data []byte) (int, error) {
	const most = 2000
	for _, b := range data {
		switch {
		case len(c.text) >= most:
			return len(data), nil
		case c.text != nil:
			c.text = append(c.text, b)
		case b == '\n' && crashStart.Match(c.line):
			c.text = append(slices.Clone(c.line), b)
		case b == '\n':
			c.line = c.line[:0]
		case len(c.line) < most:
			c.line = append(c.line, b)
		}
	}
	return len(data), nil
}
