package harness

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	messages "github.com/cucumber/messages/go/v34"
)

// loadOwn reads a user's feature files, and gives each suite those that are meant for it.
func loadOwn(dir string, suites, known []*Suite) (map[*Suite]*library, error) {
	info, err := os.Stat(dir)
	if err != nil {
		return nil, err
	}
	root, start := dir, "."
	if !info.IsDir() {
		root, start = filepath.Dir(dir), filepath.Base(dir)
	}
	found, err := readFolder(os.DirFS(root), start, filepath.ToSlash(dir))
	if err != nil {
		return nil, err
	}
	if len(found.files) == 0 {
		return nil, fmt.Errorf("%s: there is no .feature file", dir)
	}
	files := map[*Suite][]*featureFile{}
	for _, file := range found.files {
		owners, err := file.owners(suites, known)
		if err != nil {
			return nil, err
		}
		for _, s := range owners {
			files[s] = append(files[s], file)
		}
	}
	libraries := map[*Suite]*library{}
	var errs []error
	for _, s := range suites {
		builtIn, err := s.builtIn()
		if err != nil {
			return nil, err
		}
		lib := &library{}
		for _, r := range builtIn.catalogue.list {
			lib.catalogue.add(r)
		}
		if err := lib.addCatalogue(found); err != nil {
			return nil, err
		}
		libraries[s], errs = lib, append(errs, lib.addFiles(s, files[s]))
	}
	return libraries, errors.Join(errs...)
}

// owners returns the suites that a file is for: those that its feature's tags name,
// or else the one of suites that knows most of its steps.
func (f *featureFile) owners(suites, known []*Suite) ([]*Suite, error) {
	var tagged []*Suite
	for _, s := range slices.Concat(suites, known) {
		if !slices.Contains(tagged, s) && slices.ContainsFunc(f.feature.Tags, func(t *messages.Tag) bool { return t.Name == "@"+s.Name }) {
			tagged = append(tagged, s)
		}
	}
	if tagged != nil {
		return tagged, nil
	}
	var best []*Suite
	fewest := 0
	for _, s := range suites {
		switch unknown := f.unknownSteps(s.Vocabulary()); {
		case best == nil || unknown < fewest:
			best, fewest = []*Suite{s}, unknown
		case unknown == fewest:
			best = append(best, s)
		}
	}
	if len(best) > 1 && fewest == 0 && len(f.steps) > 0 {
		return nil, f.errorf(f.feature.Location.Line, "the steps fit both %s and %s; name a suite on the command line, or tag the feature, as in @%[1]s", best[0].Name, best[1].Name)
	}
	return best[:1], nil
}

func (f *featureFile) unknownSteps(defs definitions) int {
	unknown := 0
	for _, pickle := range f.pickles {
		for _, step := range pickle.Steps {
			if !defs.know(step.Text) {
				unknown++
			}
		}
	}
	return unknown
}
