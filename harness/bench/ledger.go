package bench

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"

	"github.com/roadworthy/roadworthy/harness"
	"github.com/roadworthy/roadworthy/harness/textfile"
)

// A Ledger keeps on disk what devices are owed, so that it outlives a crash. The file
// exists only while something is.
type Ledger struct {
	path string
	file ledgerFile
}

type ledgerFile struct {
	Version int            `json:"version"`
	Debts   []harness.Debt `json:"debts"`
}

// OpenLedger reads the ledger at path, if there is one.
func OpenLedger(path string) (*Ledger, error) {
	l := &Ledger{path: path, file: ledgerFile{Version: 1}}
	text, err := textfile.Read(path)
	if errors.Is(err, fs.ErrNotExist) {
		return l, nil
	} else if err != nil {
		return nil, err
	}
	if err := json.Unmarshal([]byte(text), &l.file); err != nil {
		return nil, fmt.Errorf("%s lists changes that were not restored, but cannot be read: %w", path, err)
	}
	if l.file.Version != 1 {
		return nil, fmt.Errorf("%s has version %d, and this Roadworthy reads version 1", path, l.file.Version)
	}
	return l, nil
}

// Debts returns what is owed, the oldest first.
func (l *Ledger) Debts() []harness.Debt { return slices.Clone(l.file.Debts) }

// Write records a debt in place of its earlier state, and returns once that is on the disk.
func (l *Ledger) Write(debt harness.Debt) error {
	i := slices.IndexFunc(l.file.Debts, func(d harness.Debt) bool {
		return d.Device == debt.Device && d.Scenario == debt.Scenario && d.Since.Equal(debt.Since)
	})
	if i < 0 {
		i, l.file.Debts = len(l.file.Debts), append(l.file.Debts, debt)
	}
	if l.file.Debts[i] = debt; len(debt.Steps) == 0 {
		l.file.Debts = slices.Delete(l.file.Debts, i, i+1)
	}
	if len(l.file.Debts) == 0 {
		if err := os.Remove(l.path); !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		return nil
	}
	// Only its owner may read it: an old value can be a password.
	file, err := os.OpenFile(l.path+".part", os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return err
	}
	encoder := json.NewEncoder(file)
	encoder.SetIndent("", "  ")
	if err := errors.Join(encoder.Encode(l.file), file.Sync(), file.Close()); err != nil {
		return err
	}
	return os.Rename(file.Name(), l.path)
}
