package cli

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/roadworthy/roadworthy/harness/bench"
)

func (a *app) initCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "init SUITE",
		Short:   "Print a commented bench file",
		Long:    "Print a bench file for one device, with the suite's settings, optional features and rig actions." + a.suiteCatalog(),
		Example: "  roadworthy init itc3 > bench.yaml",
		Args:    arguments(1),
		RunE: func(_ *cobra.Command, args []string) error {
			suite, err := a.registry.Suite(args[0])
			if err == nil {
				_, err = io.WriteString(a.stdout, bench.Template(suite))
			}
			return err
		},
	}
}
