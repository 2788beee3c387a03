package telpunt_test

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/roadworthy/roadworthy/reference/telpunt"
)

func readsBack[T interface{ Marshal() []byte }](t *testing.T, parse func([]byte) (T, error), data []byte) {
	want, err := parse(data)
	if err != nil {
		return
	}
	got, err := parse(want.Marshal())
	if diff := cmp.Diff(want, got); err != nil || diff != "" {
		t.Errorf("%q is written as %q: %v %s", data, want.Marshal(), err, diff)
	}
}

// FuzzMessages seals its input too, or hardly any would get past the checksum.
func FuzzMessages(f *testing.F) {
	for _, body := range []string{"1,71,1,POLL,1297418487", "1,71,2,RESET", "1,71,3,CLOSE,19:00,07:00,,", "1,71,1,1276,,267,245,OK", "1,71,2,ACK"} {
		f.Add(body)
	}
	f.Fuzz(func(t *testing.T, body string) {
		for _, data := range [][]byte{[]byte(body), telpunt.Seal(body)} {
			readsBack(t, telpunt.ParseRequest, data)
			readsBack(t, telpunt.ParseReply, data)
		}
	})
}
