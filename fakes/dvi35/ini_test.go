package dvi35

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestINIInACodePage(t *testing.T) {
	for text, problem := range map[string]string{
		"; R\xFCckmeldung\r\n[dvi35-protocol]\r\ndvi35Address = 7 ; \xF6\xE5\xEE\xFA\r\n": "",
		"[dvi35-protocol]\r\ndvi35Address\xA0= 7\r\n":                                     "line 2: the key",
		"[dvi35-protocol]\r\ndvi35Address = 7\xA0\r\n":                                    "line 2: dvi35address is",
		"[dvi35-protocol]\r\n\x00":                                                        "byte 0x00",
	} {
		path := filepath.Join(t.TempDir(), "dvi35.ini")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		config, err := loadINI(path)
		if problem == "" && (err != nil || config.Address != 7) || problem != "" && (err == nil || !strings.Contains(err.Error(), problem)) {
			t.Errorf("%q gives %v, %v", text, config, err)
		}
	}
}
