package main

import (
	"fmt"
	"net"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/roadworthy/roadworthy/reference/dvi35"
	"github.com/roadworthy/roadworthy/testdata/testenv"
)

// BenchmarkControllers polls each of 1,000 shared controllers once a second over DVI35.
func BenchmarkControllers(b *testing.B) {
	const count, polls, ports, typeB = 1000, 15, 5, 3
	for b.Loop() {
		mock := testenv.Start(b, testenv.Roadworthy(b), "mock", "controller", "--count", fmt.Sprint(count))
		var clients []*dvi35.Client
		for i := range count * ports {
			address := strings.TrimPrefix(mock.Line(), "listening tcp://")
			if i%ports != typeB {
				continue
			}
			conn, err := net.Dial("tcp", address)
			if err != nil {
				b.Fatal(err)
			}
			b.Cleanup(func() { _ = conn.Close() })
			clients = append(clients, &dvi35.Client{Link: dvi35.Link{Type: dvi35.B, Address: 1}, Conn: conn})
		}
		start, before := time.Now(), cpuTime(b, mock.Process.Pid)
		var wg sync.WaitGroup
		for i, client := range clients {
			wg.Go(func() {
				for poll := range polls {
					time.Sleep(time.Until(start.Add(time.Duration(poll*count+i) * time.Second / count)))
					if _, err := client.Status(); err != nil {
						b.Error(err)
						return
					}
				}
			})
		}
		wg.Wait()
		b.ReportMetric((cpuTime(b, mock.Process.Pid)-before).Seconds()/time.Since(start).Seconds(), "cores")
		var kilobytes float64
		_, peak, _ := strings.Cut(procFile(b, mock.Process.Pid, "status"), "VmHWM:")
		if _, err := fmt.Sscan(peak, &kilobytes); err != nil {
			b.Fatal(err)
		}
		b.ReportMetric(kilobytes/1024, "MB")
	}
}
