package fakes_test

import (
	"context"
	"fmt"
	"log"
	"net"
	"testing"
	"time"

	"github.com/roadworthy/roadworthy/fakes"
	faketelpunt "github.com/roadworthy/roadworthy/fakes/telpunt"
	"github.com/roadworthy/roadworthy/harness/link"
	"github.com/roadworthy/roadworthy/harness/setting"
	"github.com/roadworthy/roadworthy/reference/telpunt"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// clientOf stands for the program that you are testing.
func clientOf(mock *fakes.Mock) *telpunt.Client {
	return &telpunt.Client{Conn: must(net.Dial("udp", mock.URL.Address)), ID: "71"}
}

func TestStartCleansUp(t *testing.T) {
	var client *telpunt.Client
	t.Run("with a mock", func(t *testing.T) {
		client = clientOf(fakes.Start(t, faketelpunt.Model))
		if _, err := client.Poll(); err != nil {
			t.Error(err)
		}
	})
	client.Timeout = 100 * time.Millisecond
	if _, err := client.Poll(); err == nil {
		t.Error("the mock outlived its test")
	}
}

// In a test, fakes.Start(t, model) does this and closes the mock afterwards.
func ExampleServe() {
	mock := must(fakes.Serve(faketelpunt.Model, fakes.Options{Settings: setting.Values{"in": "12", "out": "7"}}))
	defer mock.Close()

	fmt.Println(must(clientOf(mock).Poll()).Counts)
	// Output: [12/7]
}

// Set its state.
func ExampleWith() {
	mock := must(fakes.Serve(faketelpunt.Model, fakes.Options{}))
	defer mock.Close()

	err := fakes.With(mock, func(_ time.Time, counter *telpunt.Counter) { counter.Status = "VOL" })
	fmt.Println(must(clientOf(mock).Poll()).Status, err)
	// Output: VOL <nil>
}

// Play a physical event.
func ExampleMock_Do() {
	mock := must(fakes.Serve(faketelpunt.Model, fakes.Options{}))
	defer mock.Close()

	must(mock.Do(context.Background(), faketelpunt.CarIn.With("1")))
	fmt.Println(must(clientOf(mock).Poll()).Counts)
	// Output: [1277/1259]
}

// Turn a fault on and off.
func ExampleMock_SetQuirk() {
	mock := must(fakes.Serve(faketelpunt.Model, fakes.Options{}))
	defer mock.Close()
	client := clientOf(mock)

	for _, on := range []bool{false, true} {
		err := mock.SetQuirk("poll-clears", on)
		must(client.Poll())
		fmt.Println(must(client.Poll()).Counts, err)
	}
	// Output:
	// [1276/1259] <nil>
	// [0/0] <nil>
}

// Let hours pass.
func ExampleMock_Advance() {
	mock := must(fakes.Serve(faketelpunt.Model, fakes.Options{}))
	defer mock.Close()
	evening := telpunt.Between(mock.Now().Add(5*time.Hour), mock.Now().Add(7*time.Hour))
	fmt.Println(clientOf(mock).SetPeriods(telpunt.Periods{evening}))

	fmt.Println(must(mock.Do(context.Background(), faketelpunt.Barriers.With())))
	mock.Advance(6 * time.Hour)
	fmt.Println(must(mock.Do(context.Background(), faketelpunt.Barriers.With())))
	// Output:
	// <nil>
	// open
	// closed
}

// Read what it received.
func ExampleMock_Received() {
	mock := must(fakes.Serve(faketelpunt.Model, fakes.Options{}))
	defer mock.Close()

	err := clientOf(mock).Reset()
	fmt.Printf("%s %v\n", mock.Received(), err)
	// Output: [1,71,1,RESET,0x53] <nil>
}

// Spoil the line.
func ExampleMock_SetNoise() {
	mock := must(fakes.Serve(faketelpunt.Model, fakes.Options{}))
	defer mock.Close()
	client := clientOf(mock)
	client.Timeout = 50 * time.Millisecond

	mock.SetNoise(link.Noise{Loss: 1})
	_, err := client.Poll()
	fmt.Println(err != nil, len(mock.Received()))
	// Output: true 0
}

func TestTheClockDecidesWhenADelayedReplyComes(t *testing.T) {
	mock := fakes.Start(t, faketelpunt.Model, fakes.Options{Noise: link.Noise{Delay: 30 * time.Minute}})
	client := clientOf(mock)
	mock.SetSpeed(100_000)
	before := mock.Now()
	if _, err := client.Poll(); err != nil || mock.Now().Sub(before) < time.Hour {
		t.Errorf("after %v on the mock's clock: %v", mock.Now().Sub(before), err)
	}
	mock.SetSpeed(0)
	before = mock.Now()
	if mock.Advance(time.Minute); mock.Now().Sub(before) != time.Minute {
		t.Errorf("a stopped clock moved by %v", mock.Now().Sub(before))
	}
}

func TestHistoryIsBounded(t *testing.T) {
	mock := fakes.Start(t, faketelpunt.Model, fakes.Options{History: 1000})
	client := clientOf(mock)
	for range 50 {
		must(client.Poll())
	}
	if traffic := mock.Traffic(); len(traffic) > 6 || traffic[len(traffic)-1].Number != 100 {
		t.Errorf("%+v", traffic)
	}
}
