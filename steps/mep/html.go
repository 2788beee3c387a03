package mep

import (
	"github.com/roadworthy/roadworthy/harness"
	"github.com/roadworthy/roadworthy/reference/mep"
)

var htmlSteps = harness.Vocabulary(open,
	harness.Do("an HTML page in a buffer of type 10", func(w *world) error {
		if err := w.claim(mep.HTMLFamily); err != nil {
			return err
		}
		return harness.Charge(w.upload(mep.SET, w.buffer, []byte("<html><body>TEST</body></html>"), chunkSize), reqNiceEnd)
	}),
	harness.Do1("that buffer is published as HTML for {seconds} seconds", inBuffer1(func(w *world, seconds uint8) error {
		if err := w.keepDisplay(); err != nil {
			return err
		}
		return w.ask(mep.SET, mep.Part{Code: mep.VisHTMLPages, Data: []byte{0, 1, byte(w.buffer - w.family().First()), seconds}})
	})),
	harness.Do2("a file {name} of {count} bytes is uploaded", func(w *world, name string, count uint32) error {
		value, err := mep.Files{{Name: name, Data: w.sample(int(count))}}.Marshal()
		if err == nil {
			err = w.Permit(harness.Disruptive, "storing a file")
		}
		if err != nil {
			return err
		}
		w.Irreversible("the file "+name+" in HTML_DATA", "a sign can only delete all its files at once")
		return w.upload(mep.SET, mep.HTMLData, value, chunkSize)
	}),
)
