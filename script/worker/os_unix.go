//go:build unix

package worker

import (
	"os"
	"os/exec"
	"syscall"

	"golang.org/x/sys/unix"
)

// detach prepares cmd to inherit files and returns their numbers in the child.
// A session of its own keeps Ctrl-C for the parent, and gathers its children.
func detach(cmd *exec.Cmd, files ...*os.File) ([]uintptr, error) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	cmd.ExtraFiles = files
	numbers := make([]uintptr, len(files))
	for i := range files {
		numbers[i] = uintptr(3 + i)
	}
	return numbers, nil
}

// killWithChildren does nothing if they have all gone.
func killWithChildren(p *os.Process) { _ = syscall.Kill(-p.Pid, syscall.SIGKILL) }

func exitWithChildren() {
	_ = syscall.Kill(-os.Getpid(), syscall.SIGKILL)
	os.Exit(1)
}

// adopt wraps an inherited descriptor, and keeps it from commands that cells run.
func adopt(fd uintptr) *os.File {
	syscall.CloseOnExec(int(fd))
	return os.NewFile(fd, "pipe")
}

func duplicate(file *os.File, name string) (*os.File, error) {
	fd, err := unix.FcntlInt(file.Fd(), unix.F_DUPFD_CLOEXEC, 3)
	if err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(fd), name), nil
}
