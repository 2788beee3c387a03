// Package capture writes the traffic of a run as a pcapng file.
//
// The bytes, times, addresses and ports are real. The IP, TCP and UDP headers around them
// are made up, since no packets are sniffed. A serial line is shown as a TCP connection
// between documentation addresses.
package capture

import (
	"errors"
	"fmt"
	"io"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"github.com/roadworthy/roadworthy/harness/link"
)

const (
	// MaxSize is the size in bytes at which a capture stops growing.
	MaxSize = 1 << 30
	// segmentSize keeps a stream's chunk within the length field of an IP packet.
	segmentSize = 32 << 10
	// firstLinePort is the made-up port of the first device on a serial line.
	firstLinePort = 4001
)

// A Writer is one capture. Its taps may be called from any goroutine.
type Writer struct {
	mu      sync.Mutex
	ng      *pcapgo.NgWriter
	buffer  gopacket.SerializeBuffer
	sent    map[flow]uint32 // bytes so far, which makes the sequence numbers
	devices uint16
	options []string
	size    int
	err     error
}

type flow struct{ from, to netip.AddrPort }

// NewWriter starts a capture on w.
func NewWriter(w io.Writer) (*Writer, error) {
	ng, err := pcapgo.NewNgWriterInterface(w,
		pcapgo.NgInterface{Name: "roadworthy", LinkType: layers.LinkTypeRaw, TimestampResolution: 9},
		pcapgo.NgWriterOptions{SectionInfo: pcapgo.NgSectionInfo{Application: "Roadworthy"}})
	if err != nil {
		return nil, err
	}
	return &Writer{ng: ng, buffer: gopacket.NewSerializeBuffer(), sent: map[flow]uint32{}}, ng.Flush()
}

// Tap returns the tap for one device. dissector holds the options that make Wireshark
// dissect its protocol, with {port} for its port, or is empty.
func (w *Writer) Tap(_, dissector string) link.Tap {
	w.mu.Lock()
	defer w.mu.Unlock()
	linePort := firstLinePort + w.devices
	w.devices++
	return func(p link.Packet) {
		if !p.Local.IsValid() || !p.Remote.IsValid() {
			p.Local = netip.AddrPortFrom(netip.AddrFrom4([4]byte{192, 0, 2, 1}), 50000)
			p.Remote = netip.AddrPortFrom(netip.AddrFrom4([4]byte{192, 0, 2, 2}), linePort)
		}
		w.mu.Lock()
		defer w.mu.Unlock()
		w.explain(p, dissector)
		if w.err == nil {
			w.err = w.write(p)
		}
	}
}

func (w *Writer) explain(p link.Packet, dissector string) {
	option := strings.ReplaceAll(dissector, "{port}", strconv.Itoa(int(p.Remote.Port())))
	if option != "" && !slices.Contains(w.options, option) {
		w.options = append(w.options, option)
	}
}

func (w *Writer) write(p link.Packet) error {
	f := flow{p.Local, p.Remote}
	if p.Direction == link.Received {
		f = flow{p.Remote, p.Local}
	}
	pieces := [][]byte{p.Data}
	if p.Medium != link.Datagram {
		pieces = slices.Collect(slices.Chunk(p.Data, segmentSize))
	}
	for _, piece := range pieces {
		packet, err := w.wrap(f, p.Medium, piece)
		if err != nil {
			return err
		}
		if w.size += len(packet); w.size > MaxSize {
			return fmt.Errorf("the capture stops at its limit of %d MiB", MaxSize>>20)
		}
		if err := w.ng.WritePacket(gopacket.CaptureInfo{Timestamp: p.At, CaptureLength: len(packet), Length: len(packet)}, packet); err != nil {
			return err
		}
	}
	return w.ng.Flush() // so that a crash loses nothing
}

type networkLayer interface {
	gopacket.NetworkLayer
	gopacket.SerializableLayer
}

type transportLayer interface {
	gopacket.SerializableLayer
	SetNetworkLayerForChecksum(gopacket.NetworkLayer) error
}

func (w *Writer) wrap(f flow, medium link.Medium, payload []byte) ([]byte, error) {
	var transport transportLayer = &layers.UDP{SrcPort: layers.UDPPort(f.from.Port()), DstPort: layers.UDPPort(f.to.Port())}
	protocol := layers.IPProtocolUDP
	if medium != link.Datagram {
		protocol, transport = layers.IPProtocolTCP, &layers.TCP{
			SrcPort: layers.TCPPort(f.from.Port()), DstPort: layers.TCPPort(f.to.Port()),
			Seq: 1 + w.sent[f], Ack: 1 + w.sent[flow{f.to, f.from}], ACK: true, PSH: true, Window: 0xFFFF,
		}
		w.sent[f] += uint32(len(payload))
	}
	from, to := f.from.Addr(), f.to.Addr()
	// A socket that listens on every address has none of its own, so the peer's family decides.
	var network networkLayer
	if from.Is6() && !from.IsUnspecified() || to.Is6() && !to.IsUnspecified() {
		source, destination := from.As16(), to.As16()
		network = &layers.IPv6{Version: 6, HopLimit: 64, NextHeader: protocol, SrcIP: source[:], DstIP: destination[:]}
	} else {
		source, destination := from.As16(), to.As16()
		network = &layers.IPv4{Version: 4, TTL: 64, Protocol: protocol, SrcIP: source[12:], DstIP: destination[12:]}
	}
	err := errors.Join(
		transport.SetNetworkLayerForChecksum(network),
		gopacket.SerializeLayers(w.buffer, gopacket.SerializeOptions{FixLengths: true, ComputeChecksums: true}, network, transport, gopacket.Payload(payload)),
	)
	return w.buffer.Bytes(), err
}

// Command returns the tshark command that dissects the capture, saved under that name.
// Wireshark takes the same options. It is empty if nothing was captured.
func (w *Writer) Command(file string) string {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.size == 0 {
		return ""
	}
	return strings.Join(append([]string{"tshark -r", file}, w.options...), " ")
}

// Err returns why the capture is not complete, or nil.
func (w *Writer) Err() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.err
}
