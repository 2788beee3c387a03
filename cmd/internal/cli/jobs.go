package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/roadworthy/roadworthy/harness"
	"github.com/roadworthy/roadworthy/harness/bench"
	"github.com/roadworthy/roadworthy/harness/link"
	"github.com/roadworthy/roadworthy/harness/report"
	"github.com/roadworthy/roadworthy/harness/rig"
	"github.com/roadworthy/roadworthy/harness/setting"
	"github.com/roadworthy/roadworthy/harness/textfile"
)

func (a *app) plan(ctx context.Context, names []string, f runFlags) (*harness.Plan, error) {
	options := f.options
	options.Known = a.registry.Suites()
	var err error
	if options.Allow, err = harness.ParseImpact(cmp.Or(f.allow, harness.ReadOnly.String())); err != nil {
		return nil, fmt.Errorf("--allow: %w", err)
	}
	values, err := parseSettings(f.set)
	if err != nil {
		return nil, err
	}
	jobs, err := a.jobs(names, f)
	if err == nil {
		jobs, err = giveFaults(jobs, f.faults)
	}
	if err == nil {
		err = giveSettings(jobs, values)
	}
	if err != nil {
		return nil, err
	}
	return harness.NewPlan(ctx, jobs, options)
}

func (a *app) jobs(names []string, f runFlags) ([]harness.Job, error) {
	suites, err := a.suites(names)
	switch {
	case err != nil:
		return nil, err
	case f.target != "" && f.bench != "":
		return nil, errors.New("give --target or --bench, not both")
	case f.target != "" && (len(names) == 0 || len(suites) > 1):
		return nil, errors.New("--target needs one suite, as in: roadworthy run itc3 --target tcp://host:502")
	case f.target != "":
		target, err := link.ParseURL(f.target)
		return []harness.Job{{Suite: suites[0], Target: target}}, err
	case f.bench == "":
		jobs := make([]harness.Job, len(suites))
		for i, suite := range suites {
			jobs[i].Suite = suite
		}
		return jobs, nil
	}
	jobs, err := bench.Read(f.bench, a.registry, rig.NewOperator(a.stdin, a.stdout))
	if err != nil {
		return nil, err
	}
	for _, name := range names {
		if !slices.ContainsFunc(jobs, func(j harness.Job) bool { return j.Suite.Name == name }) {
			return nil, fmt.Errorf("%s has no device for the suite %s", f.bench, name)
		}
	}
	return slices.DeleteFunc(jobs, func(j harness.Job) bool { return !slices.Contains(suites, j.Suite) }), nil
}

// giveFaults turns each fault on in the fakes that have it, and leaves out those that have none of them.
func giveFaults(jobs []harness.Job, faults []string) ([]harness.Job, error) {
	if len(faults) == 0 {
		return jobs, nil
	}
	for _, name := range faults {
		var known []string
		for i := range jobs {
			for _, q := range jobs[i].Suite.Trials() {
				if q.Name == "" {
					continue
				}
				if known = append(known, q.Name); q.Name == name {
					jobs[i].Quirks = append(jobs[i].Quirks, name)
				}
			}
		}
		if !slices.Contains(known, name) {
			return nil, textfile.Unknown("fault", name, known)
		}
	}
	return slices.DeleteFunc(jobs, func(j harness.Job) bool { return j.Quirks == nil }), nil
}

// giveSettings gives each setting to the jobs that have it. It prevails over a bench file.
func giveSettings(jobs []harness.Job, values setting.Values) error {
	for _, name := range slices.Sorted(maps.Keys(values)) {
		var all setting.Specs
		for i := range jobs {
			specs := jobs[i].Suite.AllSettings(jobs[i].Target.IsZero())
			if all = all.Plus(specs...); specs.Find(name) != nil {
				jobs[i].Settings = jobs[i].Settings.With(setting.Values{name: values[name]})
			}
		}
		if all.Find(name) == nil {
			return all.CheckOne(name, "")
		}
	}
	return nil
}

// commandLine returns the command as it can be typed again, without its secrets.
func (a *app) commandLine(cmd *cobra.Command, args []string) string {
	words := slices.Concat(strings.Fields(cmd.CommandPath()), args)
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		values := []string{flag.Value.String()}
		if list, ok := flag.Value.(pflag.SliceValue); ok {
			values = list.GetSlice()
		}
		for _, value := range values {
			switch {
			case flag.Value.Type() != "bool":
				words = append(words, "--"+flag.Name, a.withoutSecret(flag.Name, value))
			case value == "true":
				words = append(words, "--"+flag.Name)
			}
		}
	})
	for i, word := range words {
		if !plainWord.MatchString(word) {
			words[i] = "'" + strings.ReplaceAll(textfile.Printable(word), "'", `'\''`) + "'"
		}
	}
	return strings.Join(words, " ")
}

var (
	plainWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)
	userInfo  = regexp.MustCompile(`//.*@`)
)

// withoutSecret also hides the value of an unknown setting, which may be a misspelt password.
func (a *app) withoutSecret(flag, value string) string {
	if flag == "target" {
		return userInfo.ReplaceAllString(value, "//"+report.Hidden+"@")
	}
	name, _, _ := strings.Cut(value, "=")
	known := false
	for _, suite := range a.registry.Suites() {
		if spec := suite.AllSettings(true).Find(name); spec != nil {
			if known = !spec.Info().Secret; !known {
				break
			}
		}
	}
	if flag != "set" || known {
		return value
	}
	return name + "=" + report.Hidden
}
