// Package bench reads bench files, which say what devices to judge and how to reach them.
package bench

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/roadworthy/roadworthy/harness"
	"github.com/roadworthy/roadworthy/harness/link"
	"github.com/roadworthy/roadworthy/harness/report"
	"github.com/roadworthy/roadworthy/harness/rig"
	"github.com/roadworthy/roadworthy/harness/setting"
	"github.com/roadworthy/roadworthy/harness/textfile"
	"github.com/roadworthy/roadworthy/harness/yamlfile"
)

// version is the version of the file format. A file that states none has version 1.
const version = "1"

// Read returns a job for each device of the file, or every error in it. operator is the
// rig of the devices that ask for a person.
func Read(path string, registry harness.Registry, operator rig.Rig) ([]harness.Job, error) {
	root, err := yamlfile.Read(path)
	if err != nil {
		return nil, err
	}
	top := root.Required().Fields("version", "devices")
	if stated := top["version"].Text(); stated != "" && stated != version {
		top["version"].Errorf("the file has version %s, and this Roadworthy reads version %s", stated, version)
	}
	r := reader{dir: filepath.Dir(path), registry: registry, operator: operator, lines: map[string]int{}}
	var jobs []harness.Job
	for _, device := range top["devices"].List() {
		jobs = append(jobs, r.device(device))
	}
	if len(jobs) == 0 && root.Err() == nil {
		top["devices"].Errorf("there are no devices")
	}
	if err := root.Err(); err != nil {
		return nil, err
	}
	return jobs, nil
}

type reader struct {
	dir      string
	registry harness.Registry
	operator rig.Rig
	lines    map[string]int // of the devices so far, by name
}

func (r *reader) device(node yamlfile.Node) harness.Job {
	f := node.Fields("name", "suite", "target", "settings", "features", "rig", "identity")
	id := f["identity"].Fields("vendor", "model", "serial", "firmware")
	suite, target := f["suite"].Required().Text(), f["target"].Required().Text()
	job := harness.Job{
		Name: textfile.Printable(cmp.Or(f["name"].Text(), suite)),
		Rig:  r.rig(f["rig"]),
		Identity: report.Identity{
			Vendor: id["vendor"].Text(), Model: id["model"].Text(), Serial: id["serial"].Text(), Firmware: id["firmware"].Text(),
		},
	}
	if line, taken := r.lines[job.Name]; taken {
		node.Errorf("the device on line %d is also called %q; give each its own name", line, job.Name)
	}
	r.lines[job.Name] = node.Line()
	if suite == "" {
		return job
	}
	var err error
	if job.Suite, err = r.registry.Suite(suite); err != nil {
		f["suite"].Check(err)
		return job
	}
	if target != "" {
		job.Target, err = r.target(job.Suite, target)
		f["target"].Check(err)
	}
	job.Settings = r.settings(job.Suite.AllSettings(false), f["settings"], f["features"])
	return job
}

func (r *reader) target(suite *harness.Suite, text string) (link.URL, error) {
	target, err := link.ParseURL(text)
	if err != nil {
		return link.URL{}, err
	}
	if target.Scheme == link.CSource || target.Scheme == link.File {
		target.Address = r.beside(target.Address)
	}
	return target, suite.CheckTarget(target)
}

// beside makes a path in the file relative to the file's folder.
func (r *reader) beside(path string) string {
	if path == "" || filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(r.dir, path)
}

var variable = regexp.MustCompile(`^\$\{(\w+)\}$`)

func (r *reader) settings(specs setting.Specs, given, features yamlfile.Node) setting.Values {
	values := setting.Values{}
	for _, pair := range given.Pairs() {
		spec := specs.Find(pair.Key)
		if spec == nil {
			pair.At.Check(specs.CheckOne(pair.Key, ""))
			continue
		}
		text := pair.Value.Text()
		if m := variable.FindStringSubmatch(text); m != nil {
			var set bool
			if text, set = os.LookupEnv(m[1]); !set {
				pair.Value.Errorf("the environment variable %s is not set", m[1])
				continue
			}
		}
		if spec.Info().Path {
			text = r.beside(text)
		}
		pair.Value.Check(spec.Check(text))
		values[pair.Key] = text
	}
	if !features.Present() {
		return values
	}
	list := cmp.Or(strings.Join(features.Texts(), ","), "none")
	switch spec := specs.Find(harness.FeaturesSetting); {
	case spec != nil:
		features.Check(spec.Check(list))
		values[harness.FeaturesSetting] = list
	case list != "none":
		features.Errorf("this suite has no optional features")
	}
	return values
}

func (r *reader) rig(node yamlfile.Node) rig.Rig {
	if !node.Present() {
		return nil
	}
	if node.IsText() {
		switch kind := node.Text(); kind {
		case "operator":
			return r.operator
		case "none":
		default:
			node.Check(fmt.Errorf("rig is %q; want none, operator, or command: [program, argument, …] on the line below", kind))
		}
		return nil
	}
	command := node.Fields("command")["command"]
	argv := command.Required().Texts()
	if len(argv) == 0 || argv[0] == "" {
		command.Errorf("the command needs a program, as in [./rig, --port, COM4]")
		return nil
	}
	return rig.Command{Argv: argv, Dir: r.dir}
}
