package mep

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"time"
)

// maxFiles bounds the names that a sign keeps, which take memory even if the files are empty.
const maxFiles = 4096

// write carries out one part of a SET, and returns the operation's output.
func (s *Sign) write(now time.Time, f Field, p Part, zipped bool) ([]byte, error) {
	if f.Type == Void { // whatever was written is discarded
		return nil, s.invoke(f.Code)
	}
	old := s.values[f.Code]
	if f.Nice {
		old = s.pending[f.Code]
	} else if f.Fixed() {
		old = s.Value(now, f.Code)
	}
	if int64(p.Offset) > int64(len(old)) {
		return nil, NoSuchOffset
	}
	data, err := s.admit(p.Data, zipped)
	offset := int(p.Offset)
	switch {
	case err != nil:
		return nil, err
	case !f.Nice:
		return s.commit(now, f, slices.Concat(old[:offset], data))
	case len(data) > 0:
		overlap := copy(old[offset:], data)
		s.pending[f.Code] = append(old, data[overlap:]...)
		return nil, nil
	case offset == 0: // nice-start
		delete(s.pending, f.Code)
		return nil, nil
	case offset < len(old):
		return nil, NotExpected
	}
	delete(s.pending, f.Code) // nice-end
	return s.commit(now, f, old)
}

// admit returns the plain data of a part, if there is room for it.
func (s *Sign) admit(data []byte, zipped bool) ([]byte, error) {
	if len(data) == 0 {
		return nil, nil
	}
	free := max(0, s.Capacity-total(s.values)-total(s.pending)-total(s.Files))
	var err error
	if zipped {
		data, err = Unzip(data, free)
	}
	switch {
	case errors.Is(err, ErrExpansion), len(data) > free:
		return nil, CannotAccess
	case err != nil:
		return nil, WrongData
	}
	return data, nil
}

func total[K comparable](store map[K][]byte) (size int) {
	for _, value := range store {
		size += len(value)
	}
	return size
}

// commit acts on the whole new value of a field.
func (s *Sign) commit(now time.Time, f Field, value []byte) ([]byte, error) {
	switch code := f.Code; {
	case code == FirmwareBuffer:
		return nil, s.upgrade(value)
	case code == HTMLData:
		return nil, s.storeFiles(value)
	case code >= VisAlpha && code <= VisExtensible, code == VisHTMLPages:
		return s.publish(now, code, value)
	case code >= AttachedFirmware1 && code < AttachedFirmware1+4:
		s.values[AttachedChecksum1+code-AttachedFirmware1] = binary.BigEndian.AppendUint16(nil, CRC(value))
	case code >= FansForced && code < FansForced+3 && len(value) == 1: // fans, heating and siren
		s.values[FansActive+code-FansForced] = value
	}
	return nil, s.Store(now, f.Code, value)
}

func (s *Sign) invoke(code Code) error {
	switch code {
	case ApplyFirmware:
		return s.upgrade(s.pending[FirmwareBuffer])
	case Reset:
		s.resetting = true
	case SwitchOff:
		s.off = true
		s.blank(BlankOnRequest)
	default: // nothing is defined for it
	}
	return nil
}

// upgrade takes any image, and shows which one it runs in FIRMWARE_RELEASE.
func (s *Sign) upgrade(image []byte) error {
	if len(image) == 0 {
		return CannotAccess
	}
	s.Firmware, s.resetting = image, true
	s.values[FirmwareRelease] = fmt.Appendf(nil, "crc-%04X", CRC(image))
	return nil
}

func (s *Sign) storeFiles(value []byte) error {
	files, err := ParseFiles(value)
	if err != nil {
		return WrongData
	}
	if len(s.Files)+len(files) > maxFiles {
		return CannotAccess
	}
	for _, f := range files {
		s.Files[f.Name] = slices.Clone(f.Data)
	}
	return nil
}

func (s *Sign) erase(f Field) error {
	family, inFamily := FamilyOf(f.Code)
	switch {
	case inFamily && f.Code == family.Level():
		for code := family.First(); code <= family.Level(); code++ {
			delete(s.values, code)
			delete(s.pending, code)
		}
		return nil
	case f.Fixed() || f.Type == Void: // it has no length to lose
		return CannotAccess
	case f.Code == HTMLData:
		clear(s.Files)
	case f.Code == s.source:
		s.blank(BlankOnRequest)
	}
	delete(s.pending, f.Code)
	s.put(f.Code, nil)
	return nil
}
