// This program writes to and reads from an ITC-3 with simonvetter's Modbus client.
package main

import (
	"fmt"
	"log"
	"os"
	"time"

	"github.com/simonvetter/modbus"
)

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func main() {
	client := must(modbus.NewClient(&modbus.ClientConfiguration{URL: os.Args[1], Timeout: 10 * time.Second}))
	check(client.Open())
	check(client.WriteRegister(14, 0x0505))
	check(client.WriteRegisters(17107, []uint16{0x0A32, 0x0023}))
	fmt.Printf("version %04X\n", must(client.ReadRegister(65535, modbus.INPUT_REGISTER)))
	fmt.Printf("flags %04X\n", must(client.ReadRegister(8466, modbus.HOLDING_REGISTER)))
	fmt.Printf("group 2 %04X\n", must(client.ReadRegisters(25329, 2, modbus.HOLDING_REGISTER)))
	_, err := client.ReadRegister(37245, modbus.HOLDING_REGISTER)
	fmt.Println("past the map:", err)
}
