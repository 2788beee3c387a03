package main

import (
	"fmt"
	"net"
	"os"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/roadworthy/roadworthy/reference/modbus"
	"github.com/roadworthy/roadworthy/testdata/testenv"
)

// BenchmarkFleet polls the status of every controller of one mock process each second,
// for twenty seconds, and reports the answers' times and the process's memory and load.
func BenchmarkFleet(b *testing.B) {
	program := testenv.Roadworthy(b)
	var files syscall.Rlimit
	if err := syscall.Getrlimit(syscall.RLIMIT_NOFILE, &files); err != nil {
		b.Fatal(err)
	}
	// The mock needs two descriptors for each controller, and a few of its own.
	for _, count := range []int{1000, int(min(10_000, files.Max/2-20))} {
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			for b.Loop() {
				pollFleet(b, testenv.Start(b, program, "mock", "itc3", "--count", fmt.Sprint(count)), count)
			}
		})
	}
}

func pollFleet(b *testing.B, mock *testenv.Process, count int) {
	const polls = 20
	clients := make([]*modbus.Client, count)
	for i := range clients {
		conn, err := net.Dial("tcp", strings.TrimPrefix(mock.Line(), "listening tcp://"))
		if err != nil {
			b.Fatal(err)
		}
		defer conn.Close()
		clients[i] = &modbus.Client{Conn: conn, Unit: 1}
	}
	took := make([]time.Duration, count*polls)
	start, cpuBefore := time.Now(), cpuTime(b, mock.Process.Pid)
	var wg sync.WaitGroup
	for i, client := range clients {
		wg.Go(func() {
			for poll := range polls {
				// Timed from when the poll was due, so that a backlog counts too.
				due := start.Add(time.Duration(poll)*time.Second + time.Duration(i)*time.Second/time.Duration(count))
				time.Sleep(time.Until(due))
				if _, err := client.ReadHoldingRegisters(8005, 109); err != nil { // alarms to detector errors
					b.Error(err)
					return
				}
				took[i*polls+poll] = time.Since(due)
			}
		})
	}
	wg.Wait()
	slices.Sort(took)
	b.ReportMetric(took[len(took)*99/100].Seconds()*1000, "ms-p99")
	b.ReportMetric((cpuTime(b, mock.Process.Pid)-cpuBefore).Seconds()/time.Since(start).Seconds(), "cores")
	var kilobytes float64
	_, peak, _ := strings.Cut(procFile(b, mock.Process.Pid, "status"), "VmHWM:")
	if _, err := fmt.Sscan(peak, &kilobytes); err != nil {
		b.Fatal(err)
	}
	b.ReportMetric(kilobytes/1024, "MB")
}

func procFile(b *testing.B, pid int, name string) string {
	data, err := os.ReadFile(fmt.Sprintf("/proc/%d/%s", pid, name))
	if err != nil {
		b.Fatal(err)
	}
	return string(data)
}

func cpuTime(b *testing.B, pid int) time.Duration {
	const userField, tick = 13, 10 * time.Millisecond
	var user, system time.Duration
	if _, err := fmt.Sscan(strings.Join(strings.Fields(procFile(b, pid, "stat"))[userField:], " "), &user, &system); err != nil {
		b.Fatal(err)
	}
	return (user + system) * tick
}
