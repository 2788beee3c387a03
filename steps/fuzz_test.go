package steps_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/roadworthy/roadworthy/harness/bench"
	"github.com/roadworthy/roadworthy/harness/fake"
	"github.com/roadworthy/roadworthy/harness/link"
	"github.com/roadworthy/roadworthy/harness/report"
	"github.com/roadworthy/roadworthy/harness/setting"
	"github.com/roadworthy/roadworthy/steps"
	"github.com/roadworthy/roadworthy/testdata/testenv"
)

var wireSeeds = []string{
	"\x00\x01\x00\x00\x00\x06\x01\x03\x1f\x45\x00\x7d", "\x00\x01\x00\x00\x00\x0b\x01\x10\x00\x00\x00\x02\x04\x1a\x03\x0a\x09",
	"\x01\x04\xff\xff\x00\x01\x31\xee\x01\x04\x02\x02\x00\xb8\x50", "1,71,4,CLOSE,12:00,14:00,20:00,06:00,0x57", "1,71,1,1276,1259,OK,0x0F",
	"\x10\x49\x01\x4a\x16", "\x00\x00\x00\x01\x02", "VLOGASCII\r\n",
}

// FuzzDecoders demands that every decoder either explains bytes or says what is wrong with them.
func FuzzDecoders(f *testing.F) {
	for _, seed := range wireSeeds {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, format := range steps.All().Formats() {
			for _, direction := range []link.Direction{"", link.Sent, link.Received} {
				messages, _ := format.New(setting.Values{}, "")(direction, data)
				for _, m := range messages {
					if m.Summary == "" {
						t.Errorf("%s: a message has no summary: %+v", format.Name, m)
					}
				}
			}
		}
	})
}

// FuzzMocks demands that no bytes make a mock panic, or keep it from letting time pass.
func FuzzMocks(f *testing.F) {
	for i, seed := range wireSeeds {
		for model := range steps.All().Mocks() {
			f.Add(uint8(model), i%2 == 0, []byte(seed))
		}
	}
	f.Fuzz(func(t *testing.T, which uint8, serial bool, data []byte) {
		model := steps.All().Mocks()[int(which)%len(steps.All().Mocks())]
		simulation, medium := link.NewSimulation(time.Unix(1.8e9, 0)), model.Medium
		if serial && medium == link.Stream {
			medium = link.Line
		}
		instance, err := model.New(fake.Config{Now: simulation.Now(), Medium: medium, Quirks: fake.NewSwitches()})
		if err != nil {
			t.Fatal(err)
		}
		if device, ok := instance.(link.Device); ok {
			l := simulation.Connect(device)
			for _, err := range []error{l.Send(data), simulation.Sleep(t.Context(), time.Second), l.Send(data)} {
				if err != nil && !strings.Contains(err.Error(), "closed the connection") {
					t.Errorf("%s: %v", model.Name, err)
				}
			}
		}
	})
}

// FuzzUserFiles demands that each kind of file is read, or refused by its name.
func FuzzUserFiles(f *testing.F) {
	example, err := os.ReadFile(testenv.Path("testdata", "benches", "depot.yaml"))
	if err != nil {
		f.Fatal(err)
	}
	f.Add(example)
	f.Add([]byte("devices: [&a {suite: itc3, target: 'pty:', mock: {count: 2}, rig: {modbus-io: {target: 'tcp://:1', lamps: {a: {red: 1, green: 2}}}}}, *a]"))
	f.Add([]byte("waivers: [{requirement: A-1, reason: r, expires: 2027-01-31}]"))
	f.Add([]byte(`{"schema": 1, "devices": [{"name": "a"}], "results": [{"device": "a", "findings": [{}]}], "vlog": {}}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		path := filepath.Join(t.TempDir(), "users-file")
		if err := os.WriteFile(path, data, 0o600); err != nil {
			t.Fatal(err)
		}
		_, benchErr := bench.Read(path, steps.All(), nil)
		_, mocksErr := bench.ReadMocks(path, steps.All())
		_, waiversErr := bench.ReadWaivers(path)
		_, ledgerErr := bench.OpenLedger(path)
		rep, reportErr := report.Load(path)
		for _, err := range []error{benchErr, mocksErr, waiversErr, ledgerErr, reportErr} {
			if err != nil && !strings.Contains(err.Error(), "users-file") {
				t.Errorf("the error names no file: %v", err)
			}
		}
		if reportErr == nil {
			report.Diff(rep, rep)
		}
	})
}
