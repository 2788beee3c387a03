package itc3_test

import (
	"testing"

	"github.com/roadworthy/roadworthy/harness/setting"
	"github.com/roadworthy/roadworthy/steps/internal/suitetest"
	"github.com/roadworthy/roadworthy/steps/itc3"
)

func TestSameThroughASerialDeviceServer(t *testing.T) {
	t.Parallel()
	suitetest.SameOnTheWire(t, itc3.Suite, "rfc2217://:0", setting.Values{"framing": "rtu", "pulse": "50ms", "silence": "200ms"})
}
