package pipelines

import (
	"cmp"
	"context"
	"debug/elf"
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/runtime/graphx"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"
)

// Check reports a Beam option that the runner needs and lacks, or that cannot work.
func (r *Runner) Check() error {
	if !r.Remote() {
		return nil
	}
	if !beam.Initialized() {
		return fmt.Errorf("the %s runner needs beam.Init to be called first", r.Name)
	}
	for name, unset := range map[string]string{"async": "false", "template_location": "", "update": "false"} {
		applies := name == "async" || r.Name == Dataflow
		if applies && beamOption(name) != unset {
			return fmt.Errorf("--%s cannot work, because each job starts from the result of the one before", name)
		}
	}

	// Without these, Beam would look for defaults in the cloud.
	for _, name := range map[string][]string{Flink: {"endpoint"}, Spark: {"endpoint"}, Dataflow: {"project", "region", "staging_location"}}[r.Name] {
		if beamOption(name) == "" {
			return fmt.Errorf("--runner %s needs --%s", r.Name, name)
		}
	}
	if r.Name == Dataflow {
		return checkProcessor(cmp.Or(beamOption("worker_machine_type"), beamOption("machine_type")))
	}
	return nil
}

// InContainers reports whether the workers are sure to see none of this machine's files.
func (r *Runner) InContainers() bool {
	if !r.Remote() || r.Name == Dataflow {
		return r.Name == Dataflow
	}
	return !inLoopback() && jobopts.GetEnvironmentUrn(context.Background()) == graphx.URNEnvDocker
}

// armSeries lists Compute Engine's machine series with ARM processors.
var armSeries = []string{"t2a", "c4a", "n4a", "a4x"}

// checkProcessor refuses a worker binary that the machine type cannot run.
func checkProcessor(machineType string) error {
	path, err := workerBinary()
	if err != nil {
		return err
	}
	binary, err := elf.Open(path)
	if err != nil {
		return fmt.Errorf("%s is not a Linux program: %w", path, err)
	}

	wanted, arch := elf.EM_X86_64, "amd64"
	if series, _, _ := strings.Cut(machineType, "-"); slices.Contains(armSeries, series) {
		wanted, arch = elf.EM_AARCH64, "arm64"
	}
	if binary.Machine != wanted {
		err = fmt.Errorf("%s machines cannot run %s: build this program with GOOS=linux GOARCH=%s, and pass it as --worker_binary",
			cmp.Or(machineType, "Dataflow's default"), path, arch)
	}
	return errors.Join(err, binary.Close())
}

// workerBinary returns the program that containers are to run: by default this one. Beam would
// otherwise run go build for every job.
func workerBinary() (string, error) {
	if *jobopts.WorkerBinary != "" {
		return *jobopts.WorkerBinary, nil
	}
	if runtime.GOOS != "linux" {
		return "", errors.New("workers run on Linux: build this program with GOOS=linux for their processor, and pass it as --worker_binary")
	}
	return os.Executable()
}
