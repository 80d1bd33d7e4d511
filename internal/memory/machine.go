package memory

import (
	"io/fs"
	"os"
	"path"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
)

// Machine returns the tightest of the limits that the free memory, the control groups and the
// process's own resource limits set. It knows only Linux; elsewhere there is no limit.
func Machine() Limit { return machine(os.DirFS("/"), costlyThreads(), threadBytes()) }

// Go reserves address space in arenas, and needs twice an arena's size to align one.
const heapArena = 64 << 20

// oneHeap has the GNU C library's threads share a heap.
const oneHeap = "MALLOC_ARENA_MAX=1"

// threadBytes is the address space that the C library takes for a thread's stack, and for its heap.
func threadBytes() int64 {
	if slices.Contains(os.Environ(), oneHeap) {
		return 8 << 20
	}
	return 72 << 20
}

// RestartIfCramped starts the program again with one heap for the C library, if its address space is
// limited. Each new thread would otherwise take 64 MB of it, and Go crashes when none is left. Only a
// main package may call it, before it has done anything.
func RestartIfCramped() {
	isLimited := numberAfter(readText(os.DirFS("/"), "proc/self/limits"), "Max address space") > 0
	if !isLimited || costlyThreads() == 0 || os.Getenv("MALLOC_ARENA_MAX") != "" {
		return
	}
	if path, err := os.Executable(); err == nil {
		_ = syscall.Exec(path, os.Args, append(os.Environ(), oneHeap)) // if that fails, it goes on as it is
	}
}

// costlyThreads returns about how many threads of that size a solve ends up with.
var costlyThreads = sync.OnceValue(func() int64 {
	const waiting = 4 + 8 // the runtime's own, and those that wait for the disk
	if build, ok := debug.ReadBuildInfo(); ok && slices.Contains(build.Settings, debug.BuildSetting{Key: "CGO_ENABLED", Value: "1"}) {
		return int64(runtime.GOMAXPROCS(0)) + waiting
	}
	return 0
})

func machine(root fs.FS, threads, threadBytes int64) Limit {
	status := readText(root, "proc/self/status")
	resident := kilobytes(status, "VmRSS:")
	limit := controlGroups(root)

	info := readText(root, "proc/meminfo")
	if free := kilobytes(info, "MemAvailable:"); free > 0 {
		limit = Min(limit, Limit{resident + free + kilobytes(info, "SwapFree:"), "this machine's free memory"})
	}

	limits := readText(root, "proc/self/limits")
	if most := numberAfter(limits, "Max address space"); most > 0 {
		free := max(0, most-kilobytes(status, "VmSize:")-heapArena)
		toCome := threadBytes * max(0, threads-numberAfter(status, "Threads:"))
		limit = Min(limit, Limit{resident + max(0, free-toCome), "ulimit -v"})
	}
	if most := numberAfter(limits, "Max data size"); most > 0 {
		limit = Min(limit, Limit{resident + max(0, most-kilobytes(status, "VmData:")), "ulimit -d"})
	}
	return limit
}

// controlGroups looks at the process's group and all above it, in version 1 and in version 2.
func controlGroups(root fs.FS) Limit {
	var limit Limit
	for line := range strings.Lines(readText(root, "proc/self/cgroup")) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) < 3 || fields[1] != "" && fields[1] != "memory" {
			continue
		}
		mount, file := "sys/fs/cgroup", "memory.max"
		if fields[1] == "memory" {
			mount, file = "sys/fs/cgroup/memory", "memory.limit_in_bytes"
		}

		for group := path.Clean("/" + fields[2]); ; group = path.Dir(group) {
			most := numberAfter(readText(root, path.Join(mount, group, file)), "")
			limit = Min(limit, Limit{most, "the control group"})
			if group == "/" {
				break
			}
		}
	}
	return limit
}

// readText takes a file that cannot be read for an empty one, which sets no limit.
func readText(root fs.FS, name string) string {
	data, _ := fs.ReadFile(root, name)
	return string(data)
}

// numberAfter returns the number that follows a label, or 0 if there is none.
func numberAfter(text, label string) int64 {
	_, rest, _ := strings.Cut(text, label)
	for word := range strings.FieldsSeq(rest) {
		number, _ := strconv.ParseInt(word, 10, 64)
		return number
	}
	return 0
}

func kilobytes(text, label string) int64 { return numberAfter(text, label) << 10 }
