package kernel

import "golang.org/x/sys/windows"

// watchParent takes an inherited handle, which is what launchers pass on Windows.
func watchParent(handle int) (gone func() bool) {
	return func() bool {
		state, err := windows.WaitForSingleObject(windows.Handle(handle), 0)
		return err == nil && state == windows.WAIT_OBJECT_0
	}
}
