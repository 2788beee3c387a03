package link_test

import (
	"slices"
	"testing"

	"github.com/roadworthy/roadworthy/harness/link"
)

func TestCredentialsAreMaskedInAnyPieces(t *testing.T) {
	const request = "GET / HTTP/1.1\r\nAUTHORIZATION: Basic dTpw\r\nProxy-Authorization:x\r\nHost: a:1\r\n\r\n"
	const want = "GET / HTTP/1.1\r\nAUTHORIZATION:***********\r\nProxy-Authorization:*\r\nHost: a:1\r\n\r\n"
	for size := 1; size <= len(request); size++ {
		var mask link.CredentialMask
		got, data := "", []byte(request)
		for piece := range slices.Chunk(data, size) {
			got += string(mask.Apply(piece))
		}
		if got != want || string(data) != request {
			t.Fatalf("in pieces of %d: got %q, and left %q", size, got, data)
		}
	}
}
