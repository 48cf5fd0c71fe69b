package main

import (
	"errors"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"
	"github.com/topokernel/topokernel/script/repl"
	"github.com/topokernel/topokernel/script/worker"
)

func newReplCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "repl",
		Short: "Type cells in the terminal",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			options := repl.Options{Stdout: cmd.OutOrStdout(), Stderr: cmd.ErrOrStderr(), Interrupts: interrupts()}
			if config, err := os.UserConfigDir(); err == nil {
				options.HistoryFile = filepath.Join(config, "topokernel", "history")
			}
			evaluator, err := startWorker(worker.Options{})
			if err != nil {
				return err
			}
			return errors.Join(repl.Run(cmd.Context(), evaluator, options), evaluator.Close())
		},
	}
}
