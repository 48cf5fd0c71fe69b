package main

import (
	"errors"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
	"github.com/topokernel/topokernel/kernel"
	"github.com/topokernel/topokernel/script/worker"
)

func newKernelCommand() *cobra.Command {
	var connectionFile string
	cmd := &cobra.Command{
		Use:   "kernel --connection-file FILE",
		Short: "Run the kernel; Jupyter does this for you",
		// Front ends append arguments of their own, such as the files of "jupyter run".
		Args:               cobra.ArbitraryArgs,
		FParseErrWhitelist: cobra.FParseErrWhitelist{UnknownFlags: true},
		RunE: func(cmd *cobra.Command, _ []string) error {
			if connectionFile == "" {
				return usageErrorf("--connection-file is required")
			}
			options := kernel.Options{Version: version(), Interrupts: interrupts()}
			ctx, cancel := kernel.WithParent(cmd.Context())
			defer cancel()
			ctx, stop := signal.NotifyContext(ctx, syscall.SIGTERM)
			defer stop()
			// A log line to a launcher's closed pipe must not end the kernel.
			signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
			connection, err := kernel.ReadConnection(connectionFile)
			if err != nil {
				return err
			}
			evaluator, err := startWorker(worker.Options{})
			if err != nil {
				return err
			}
			return errors.Join(kernel.Serve(ctx, connection, evaluator, options), evaluator.Close())
		},
	}
	cmd.Flags().StringVarP(&connectionFile, "connection-file", "f", "", "the `FILE` in which Jupyter gives the ports and the key")
	return cmd
}
