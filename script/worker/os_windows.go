package worker

import (
	"context"
	"os"
	"os/exec"
	"syscall"

	"golang.org/x/sys/windows"
)

// detach prepares cmd to inherit files and returns their handles in the child.
// A process group of its own keeps Ctrl-C for the parent.
func detach(cmd *exec.Cmd, files ...*os.File) ([]uintptr, error) {
	cmd.SysProcAttr = &syscall.SysProcAttr{CreationFlags: windows.CREATE_NEW_PROCESS_GROUP}
	var handles []uintptr
	for _, file := range files {
		err := windows.SetHandleInformation(windows.Handle(file.Fd()), windows.HANDLE_FLAG_INHERIT, windows.HANDLE_FLAG_INHERIT)
		if err != nil {
			return nil, err
		}
		cmd.SysProcAttr.AdditionalInheritedHandles = append(cmd.SysProcAttr.AdditionalInheritedHandles, syscall.Handle(file.Fd()))
		handles = append(handles, file.Fd())
	}
	return handles, nil
}

// killWithChildren reaches only the worker itself on Windows.
func killWithChildren(p *os.Process) { _ = p.Kill() }

func exitWithChildren() { os.Exit(1) }

// adopt needs no more: commands that Go starts inherit only the handles they are given.
func adopt(handle uintptr) *os.File { return os.NewFile(handle, "pipe") }

func duplicate(file *os.File, name string) (*os.File, error) {
	self := windows.CurrentProcess()
	var handle windows.Handle
	err := windows.DuplicateHandle(self, windows.Handle(file.Fd()), self, &handle, 0, false, windows.DUPLICATE_SAME_ACCESS)
	if err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(handle), name), nil
}

// promptingStdin does not exist on Windows, where a waiting read cannot be seen.
// os.Stdin is empty there, and cells ask through their Output.
type promptingStdin struct{}

func newPromptingStdin(*server) (*promptingStdin, error) { return nil, nil }

func (*promptingStdin) watch(context.Context) (stop func()) { return func() {} }
