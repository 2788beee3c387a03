package link

import (
	"cmp"
	"context"
	"crypto/tls"
	"net"
	"net/url"
	"slices"
	"strings"
)

// dialWeb connects to the server of an http or https URL. It uses no proxy, and checks a
// certificate against the system's roots.
func dialWeb(ctx context.Context, u URL) (net.Conn, error) {
	web, err := url.Parse(u.String())
	if err != nil {
		return nil, err
	}
	address := net.JoinHostPort(cmp.Or(web.Hostname(), "127.0.0.1"), cmp.Or(web.Port(), map[Scheme]string{HTTP: "80", HTTPS: "443"}[u.Scheme]))
	if u.Scheme == HTTPS {
		return new(tls.Dialer).DialContext(ctx, "tcp", address)
	}
	return new(net.Dialer).DialContext(ctx, "tcp", address)
}

var credentialHeaders = []string{"authorization", "proxy-authorization", "cookie", "set-cookie", "x-api-key"}

// A CredentialMask hides the HTTP headers that carry credentials in one direction of a
// stream, however the stream is cut into pieces. The zero value is ready for use.
type CredentialMask struct {
	name   [len("proxy-authorization")]byte
	length int // of the line so far, while it can still be such a name
	hiding bool
}

// Apply returns the next piece with a star for each hidden byte. It does not change data.
func (m *CredentialMask) Apply(data []byte) []byte {
	masked, copied := data, false
	for i, b := range data {
		switch {
		case b == '\n' || b == '\r':
			m.length, m.hiding = 0, false
		case m.hiding:
			if !copied {
				masked, copied = slices.Clone(data), true
			}
			masked[i] = '*'
		case m.length > len(m.name):
		case b == ':':
			m.hiding = slices.Contains(credentialHeaders, strings.ToLower(string(m.name[:m.length])))
			m.length = len(m.name) + 1
		default:
			if m.length < len(m.name) {
				m.name[m.length] = b
			}
			m.length++
		}
	}
	return masked
}
