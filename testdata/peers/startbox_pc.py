"""A timing PC on pyserial's RFC 2217 client: one request, then the battery of each box named on standard input."""
import math
import sys
import time

import serial

DIGITS = "F7B3D591E6A2C480"

port = serial.serial_for_url(sys.argv[1], baudrate=68, timeout=30, do_not_open=True)
port.rts = port.dtr = False
port.open()
print("dsr", port.dsr, "cts", port.cts, "cd", port.cd, flush=True)

nibbles = ""
for _ in range(4):
    nibbles += "".join(DIGITS[int(c, 16)] for c in port.read(1).hex())
    port.write(b"\xf0")
    assert port.read(1) == b"\xf0", "no echo"
assert nibbles[:4] == nibbles[4:], nibbles
print("number", nibbles[2] + nibbles[3] + nibbles[0], "code", nibbles[1], flush=True)


def until(level):
    while port.cd != level:
        time.sleep(0.001)


for box in sys.stdin:
    port.dtr = box.strip() == "finish"
    began = time.monotonic()
    port.rts = True
    until(True)
    print(2.5 / (1 - math.exp(began - time.monotonic())), flush=True)
    port.rts = False
    until(False)
