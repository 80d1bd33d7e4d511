package pipelines

import (
	"context"
	"flag"
	"fmt"
	"log/slog"
	"os"
	"slices"
	"strings"

	"github.com/apache/beam/sdks/v2/go/container/tools"
	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/runtime/harness"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/util/grpcx"
)

// ServeWorker makes the program a Beam worker if a runner started it as one, and reports whether
// it did. Call it first in main, with the arguments after the program's name.
//
// A container's boot loader passes --worker=true. In the PROCESS environment the program is its
// own boot loader, and gets --provision_endpoint. There it starts itself once more, so that a crash
// can be reported.
func ServeWorker(ctx context.Context, args []string) (served bool, err error) {
	if len(args) == 0 || !strings.HasPrefix(args[0], "-") {
		return false, nil
	}
	if slices.Contains(args, "--worker=true") {
		if err := flag.CommandLine.Parse(args); err != nil {
			return true, err
		}
		beam.Init() // serves until the process ends
		return true, nil
	}
	id, endpoint := argument(args, "--id="), argument(args, "--provision_endpoint=")
	if endpoint == "" {
		return false, nil
	}
	if orders, given := os.LookupEnv(ordersVariable); given {
		return true, supervise(ctx, orders, args)
	}
	exitWithSupervisor()
	Init(false) // the harness sends the logs to the runner
	ctx = grpcx.WriteWorkerID(ctx, id)
	info, err := tools.ProvisionInfo(ctx, endpoint)
	if err != nil {
		return true, fmt.Errorf("worker %s: %w", id, err)
	}
	return true, harness.MainWithOptions(ctx, info.GetLoggingEndpoint().GetUrl(), info.GetControlEndpoint().GetUrl(),
		harness.Options{StatusEndpoint: info.GetStatusEndpoint().GetUrl(), RunnerCapabilities: info.GetRunnerCapabilities()})
}

// argument returns what follows prefix in the arguments. Prism puts quotes round the id.
func argument(args []string, prefix string) string {
	for _, arg := range args {
		if value, found := strings.CutPrefix(arg, prefix); found {
			return strings.Trim(value, "'")
		}
	}
	return ""
}

// Init prepares Beam in a driver that uses a runner other than Direct. Beam logs through the
// default slog logger, which Init silences unless verbose.
func Init(verbose bool) {
	beam.Init()
	if !verbose && !isDryRun() { // a dry run's only output is its log
		slog.SetDefault(slog.New(slog.DiscardHandler))
	}
}
