package worker

import (
	"fmt"
	"os"
	"path"
	"runtime/debug"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sys/unix"
)

// guardMemory returns when the worker has nearly all the memory there is. Left
// to itself, Linux would stall the machine or kill a whole container first.
func guardMemory() error {
	// If something must be killed all the same, let it be the worker.
	_ = os.WriteFile("/proc/self/oom_score_adj", []byte("500"), 0)
	limit := memoryLimit()
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(limit / 10 * 8)
	}
	for {
		time.Sleep(100 * time.Millisecond)
		if used := privateMemory(); used > limit/10*9 {
			return fmt.Errorf("out of memory: %d MB in use, of %d MB", used>>20, limit>>20)
		}
	}
}

// memoryLimit is the least of the machine's memory with swap, the limits of the
// process's control groups, and MEM_LIMIT, which JupyterHub sets in bytes.
func memoryLimit() int64 {
	limit := int64(1) << 62
	var info unix.Sysinfo_t
	if unix.Sysinfo(&info) == nil {
		limit = (int64(info.Totalram) + int64(info.Totalswap)) * int64(info.Unit)
	}
	candidates := []string{os.Getenv("MEM_LIMIT"), readSetting("/sys/fs/cgroup/memory/memory.limit_in_bytes"),
		readSetting("/sys/fs/cgroup/memory.max")}
	_, group, _ := strings.Cut(readSetting("/proc/self/cgroup"), "0::")
	for ; len(group) > 1; group = path.Dir(group) {
		candidates = append(candidates, readSetting(path.Join("/sys/fs/cgroup", group, "memory.max")))
	}
	for _, text := range candidates {
		if bytes, err := strconv.ParseInt(text, 10, 64); err == nil && bytes > 0 {
			limit = min(limit, bytes)
		}
	}
	return limit
}

// privateMemory is the resident memory that no file backs.
func privateMemory() int64 {
	var size, resident, shared int64
	if _, err := fmt.Sscan(readSetting("/proc/self/statm"), &size, &resident, &shared); err != nil {
		return 0
	}
	return (resident - shared) * int64(os.Getpagesize())
}

// readSetting returns "" for a file that this system lacks.
func readSetting(name string) string {
	data, _ := os.ReadFile(name)
	return strings.TrimSpace(string(data))
}
