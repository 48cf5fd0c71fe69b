package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/topokernel/topokernel/script/export"
)

func newExportCommand() *cobra.Command {
	var dir string
	var options export.Options
	cmd := &cobra.Command{
		Use:   "export FILE -o DIR",
		Short: "Write a notebook as an ordinary Go program",
		Long: `Write a notebook or a script as a Go module in DIR, which "go run ." runs at
native speed. No cell is run. If the cells use the library, DIR gets a copy of it.`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if dir == "" {
				return usageErrorf("name the folder to write with -o DIR")
			}
			warnings, err := export.Write(args[0], dir, options)
			if err != nil {
				return err
			}
			for _, warning := range warnings {
				fmt.Fprintln(cmd.ErrOrStderr(), "warning:", warning)
			}
			fmt.Fprintf(cmd.OutOrStdout(), "Wrote %s. In that folder, run it with: go run .\n", dir)
			return nil
		},
	}
	cmd.Flags().StringVarP(&dir, "output", "o", "", "the folder to write")
	cmd.Flags().BoolVar(&options.Force, "force", false, "replace files in the folder that differ")
	return cmd
}
