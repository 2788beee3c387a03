package vlog

import (
	"regexp"
	"slices"
	"strconv"
	"time"
)

// Account is the FTP user that may fetch the files.
const Account = "traffinfo"

// The extensions of data files and configuration files.
const (
	DataExtension   = ".vlg"
	ConfigExtension = ".vlt"
)

const nameTime = "20060102_150405"

// A FileName is ID_YYYYMMDD_hhmmss with an extension.
type FileName struct {
	ID   string
	Time Time
	// Part is the number that a collecting system adds, as in _1, when it has to start a file anew.
	Part      int
	Extension string
}

var fileName = regexp.MustCompile(`^(.+)_(\d{8}_\d{6})(?:_(\d{1,6}))?(\.\w+)$`)

// ParseFileName reads the name of a file, without its folder.
func ParseFileName(name string) (FileName, bool) {
	match := fileName.FindStringSubmatch(name)
	if match == nil {
		return FileName{}, false
	}
	at, err := time.Parse(nameTime, match[2])
	part, _ := strconv.Atoi(match[3]) // 0 if there is none
	return FileName{ID: match[1], Time: TimeOf(at), Part: part, Extension: match[4]}, err == nil
}

func (n FileName) String() string {
	name := n.ID + "_" + n.Time.UTC().Format(nameTime)
	if n.Part > 0 {
		name += "_" + strconv.Itoa(n.Part)
	}
	return name + n.Extension
}

// A File is a finished log or configuration file. Its data never changes.
type File struct {
	Name FileName
	Data []byte
}

// A Filer cuts a log into files, and shows each only once it is complete.
type Filer struct {
	Config  *Config
	Framing Framing
	// Period is the time that a file covers, in whole cycles. Setting the clock ends a file too.
	Period Tenths
	// Keep is how many data files stay. The oldest go first.
	Keep int

	files   []File
	current File
	opening []byte // the messages before a time reference, which belong with it
}

// Add takes a message, given without framing, that was logged at now.
func (f *Filer) Add(now Time, raw []byte) {
	switch Type(raw[0]) {
	case RealtimeChecksum:
		return
	case Checksum, TimeCorrection:
		f.opening = f.Framing.Append(f.opening, raw)
		return
	case TimeReference:
		if start := f.current.Name.Time; Tenths(now)%Cycle != 0 || Tenths(now)/f.Period != Tenths(start)/f.Period {
			f.turn(now)
		}
	default:
	}
	f.current.Data = f.Framing.Append(append(f.current.Data, f.opening...), raw)
	f.opening = f.opening[:0]
}

func (f *Filer) turn(now Time) {
	name := FileName{ID: f.Config.System, Time: now - now%10, Extension: ConfigExtension}
	if f.files == nil {
		f.files = []File{{Name: name, Data: appendLines(nil, f.Config.Lines()...)}}
	} else if f.files = append(f.files, f.current); len(f.files) > f.Keep+1 {
		f.files = slices.Delete(f.files, 1, 2)
	}
	// A clock that is set back must not overwrite a file.
	for name.Extension = DataExtension; slices.ContainsFunc(f.files, func(other File) bool { return other.Name == name }); {
		name.Time += 10
	}
	f.current = File{Name: name}
}

// Files returns the configuration file and the finished data files, oldest first.
func (f *Filer) Files() []File { return slices.Clone(f.files) }

// Unfinished returns a copy of the file that is being written.
func (f *Filer) Unfinished() File {
	return File{Name: f.current.Name, Data: slices.Clone(f.current.Data)}
}
