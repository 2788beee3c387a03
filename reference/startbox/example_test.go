package startbox_test

import (
	"log"

	"github.com/roadworthy/roadworthy/reference/startbox"
)

// A program that permits every request at once.
func ExampleDriver() {
	events := make(chan startbox.Event)
	driver := startbox.NewDriver(startbox.Config{}, func(e startbox.Event) { events <- e })
	if err := driver.Open("/dev/ttyUSB0"); err != nil {
		log.Fatal(err)
	}
	defer driver.Close()
	for event := range events {
		switch e := event.(type) {
		case startbox.StartNumberRequest:
			log.Println(e.Number, driver.StartNumberOK(e.Number))
		case startbox.StartNumberFault:
			log.Println(e.Code, driver.ResetStartPost())
		case startbox.PortClosed:
			return
		}
	}
}
