package cli

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/roadworthy/roadworthy/fakes/cif/probe"
	"github.com/roadworthy/roadworthy/fakes/junctionfile"
	"github.com/roadworthy/roadworthy/harness/bench"
	"github.com/roadworthy/roadworthy/harness/setting"
)

var probeOT = setting.Bool("ot", false, "whether the probe gives the clearance times through the interface")

type initFlags struct {
	probe, junction string
	set             []string
}

func (a *app) initCommand() *cobra.Command {
	var f initFlags
	cmd := &cobra.Command{
		Use:   "init SUITE",
		Short: "Print a commented bench file",
		Long:  "Print a bench file for one device, with the suite's settings, optional features and rig actions." + a.suiteCatalog(),
		Example: `  roadworthy init itc3 > bench.yaml
  roadworthy init cif --probe probe --junction k057.yaml > bench.yaml`,
		Args: arguments(1),
		RunE: func(_ *cobra.Command, args []string) error {
			suite, err := a.registry.Suite(args[0])
			switch {
			case err != nil:
			case f.probe != "" && suite.Name == "cif":
				err = a.writeProbe(f)
			case f.probe != "":
				err = errors.New("only the suite cif has a probe")
			case f.junction != "" || len(f.set) > 0:
				err = errors.New("--junction and --set are for the probe, and need --probe DIR")
			}
			if err == nil {
				_, err = io.WriteString(a.stdout, bench.Template(suite))
			}
			return err
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.probe, "probe", "", "for cif: also write the C source of the probe into `DIR`")
	flags.StringVar(&f.junction, "junction", "", "the junction `FILE` that the probe is for (default the example junction)")
	flags.StringArrayVar(&f.set, "set", nil, "a setting of the probe, as `KEY=VALUE`: junction, or ot=true to give clearance times through the interface")
	return cmd
}

func (a *app) writeProbe(f initFlags) error {
	if f.junction != "" {
		f.set = append(f.set, "junction="+f.junction)
	}
	values, err := parseSettings(f.set)
	if err == nil {
		err = setting.Specs{junctionfile.Setting, probeOT}.Check(values)
	}
	if err != nil {
		return err
	}
	j := junctionfile.Setting.Get(values)
	if err := probe.Write(f.probe, j, probeOT.Get(values)); err != nil {
		return err
	}
	fmt.Fprintf(a.stderr, "Wrote the probe for junction %q, with %d groups, to %s. It is for a bench, never for a street.\n", j.Name, len(j.Groups), f.probe)
	return nil
}
