package vlog

import (
	"errors"
	"net"
	"regexp"
	"strconv"
	"strings"

	"github.com/roadworthy/roadworthy/harness/setting"
	"github.com/roadworthy/roadworthy/reference/vlog"
)

type format string

const (
	ascii  format = "ascii"
	binary format = "binary"
	off    format = "off"
)

func (f format) framing() vlog.Framing {
	if f == binary {
		return vlog.Binary
	}
	return vlog.ASCII
}

// The settings that both ends share.
var (
	FTP      = setting.New("ftp", "", "the FTP server, as host:port; a run tries port 21 of the target, and a mock has none unless it is given", parseAddress)
	Password = setting.Secret("password", "the password of the FTP account traffinfo; a mock without one takes any")
)

var (
	systemID = setting.New("id", "", "the id in the fake's log and file names; without one, the junction's name", func(text string) (string, error) {
		if text == "" || len(text) > vlog.IDLength || notInID.MatchString(text) {
			return "", errors.New("want up to 20 letters and digits")
		}
		return text, nil
	})
	version      = setting.New("version", "3.0.1", "the V-Log version that the fake speaks", vlog.ParseVersion)
	streamFormat = setting.Choice("stream", ascii, "how the fake streams: ascii, binary, or off for commands alone", ascii, binary, off)
	fileFormat   = setting.Choice("file-format", ascii, "the format of the fake's files: ascii or binary", ascii, binary)
	fileCycles   = setting.Int("file-cycles", 1, 1, 288, "the five-minute cycles in each of the fake's files")
	keptFiles    = setting.Int("keep", 12, 1, 10000, "how many data files the fake keeps")
	bufferSize   = setting.Int("buffer", 32, 1, 1<<15, "the KiB of messages that the fake keeps for VLOGASCII and VLOGBIN")

	notInID = regexp.MustCompile(`[^A-Za-z0-9]`)
)

// Settings are those of a [Station].
var Settings = setting.Specs{systemID, version, streamFormat, fileFormat, fileCycles, keptFiles, bufferSize, FTP, Password}

// parseAddress reads host:port. Without a host it is loopback, and without a port 21.
func parseAddress(text string) (string, error) {
	text = strings.TrimSuffix(strings.TrimPrefix(strings.TrimPrefix(text, "ftp://"), "tcp://"), "/")
	if !strings.Contains(text, ":") {
		text += ":21"
	}
	host, port, err := net.SplitHostPort(text)
	if _, notPort := strconv.ParseUint(port, 10, 16); err != nil || notPort != nil || strings.ContainsAny(host, "@/") {
		return "", errors.New("want host:port, such as 192.0.2.10:21")
	}
	if host == "" {
		host = "127.0.0.1"
	}
	return net.JoinHostPort(host, port), nil
}
