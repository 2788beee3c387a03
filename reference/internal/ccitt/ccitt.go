// Package ccitt computes the CRC that MEP and V-Log share: polynomial 0x1021, high bit first.
package ccitt

const polynomial = 0x1021

var table = func() (table [256]uint16) {
	for i := range table {
		crc := uint16(i) << 8
		for range 8 {
			crc = crc<<1 ^ crc>>15*polynomial
		}
		table[i] = crc
	}
	return table
}()

// Add returns crc after data.
func Add(crc uint16, data ...byte) uint16 {
	for _, b := range data {
		crc = crc<<8 ^ table[byte(crc>>8)^b]
	}
	return crc
}
