package tlcmodbus_test

import (
	"testing"

	"github.com/roadworthy/roadworthy/harness/setting"
	"github.com/roadworthy/roadworthy/steps/internal/suitetest"
	"github.com/roadworthy/roadworthy/steps/tlcmodbus"
)

func TestSameOverTCP(t *testing.T) {
	t.Parallel()
	suitetest.SameOnTheWire(t, tlcmodbus.Suite, "tcp://:0", setting.Values{"apply": "200ms", "features": "two-nodes"})
}
