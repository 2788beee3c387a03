package cif

// A Ring is a message buffer (§5.4). It is empty when its two pointers, here indexes, are
// equal, so it holds one byte less than its length.
type Ring struct {
	Data        []byte
	Read, Write int
}

// Valid reports whether both pointers are inside the buffer. A ring that is not valid
// neither gives nor takes anything.
func (r *Ring) Valid() bool { return min(r.Read, r.Write) >= 0 && max(r.Read, r.Write) < len(r.Data) }

// Len returns the number of unread bytes.
func (r *Ring) Len() int {
	if r.Read == r.Write || !r.Valid() {
		return 0
	}
	return (r.Write - r.Read + len(r.Data)) % len(r.Data)
}

// Free returns the number of bytes that fit.
func (r *Ring) Free() int {
	if !r.Valid() {
		return 0
	}
	return len(r.Data) - 1 - r.Len()
}

// Put writes as much of p as fits, and returns how much that is.
func (r *Ring) Put(p []byte) int {
	n := min(len(p), r.Free())
	if n > 0 {
		copy(r.Data, p[copy(r.Data[r.Write:], p[:n]):n])
		r.Write = (r.Write + n) % len(r.Data)
	}
	return n
}

// Take reads up to limit bytes and appends them to dst.
func (r *Ring) Take(dst []byte, limit int) []byte {
	n := min(limit, r.Len())
	if n <= 0 {
		return dst
	}
	first := min(n, len(r.Data)-r.Read)
	dst = append(append(dst, r.Data[r.Read:r.Read+first]...), r.Data[:n-first]...)
	r.Read = (r.Read + n) % len(r.Data)
	return dst
}

// maxBacklog bounds what a port holds for an application that does not read.
const maxBacklog = 64 << 10

// A Port is the outer end of a pair of rings. It passes bytes on unchanged.
type Port struct {
	in, out *Ring
	backlog []byte
}

// Send queues bytes for the application, all or none.
func (p *Port) Send(data []byte) error {
	if len(p.backlog)+len(data) > maxBacklog {
		return ErrFull
	}
	p.backlog = append(p.backlog, data...)
	return nil
}

// Receive appends to dst up to limit bytes that the application wrote.
func (p *Port) Receive(dst []byte, limit int) []byte { return p.out.Take(dst, limit) }

func (p *Port) offer() {
	if len(p.backlog) > 0 {
		p.backlog = p.backlog[:copy(p.backlog, p.backlog[p.in.Put(p.backlog):])]
	}
}

// A FileStore keeps what the application writes to FileUBER (§5.6).
type FileStore interface {
	// Begin ends the current file, if there is one, and starts another.
	Begin(extension string)
	// Append adds to the current file. It must not keep data.
	Append(data []byte)
}

// RequestFileSwitch asks the application for an extra point at which a new file begins.
func (c *Controller) RequestFileSwitch() { c.cif.FileSwitchWanted = 1 }

func (c *Controller) storeFiles() {
	cif, ring := &c.cif, &c.cif.FileUBER
	if at := cif.FileSwitch; ring.Len() > 0 && at >= 0 && at < len(ring.Data) {
		if before := (at - ring.Read + len(ring.Data)) % len(ring.Data); before < ring.Len() {
			c.store(before)
			c.fileOpen, cif.FileSwitch = false, NoSwitch
		}
	}
	c.store(ring.Len())
	c.fileOpen = c.fileOpen && cif.FileStatus == 1
}

func (c *Controller) store(n int) {
	if n == 0 {
		return
	}
	c.scratch = c.cif.FileUBER.Take(c.scratch[:0], n)
	if c.config.Files == nil || !c.fileOpen && c.cif.FileStatus != 1 {
		return
	}
	if !c.fileOpen {
		c.fileOpen = true
		c.config.Files.Begin(c.cif.FileExtension)
	}
	c.config.Files.Append(c.scratch)
}
