"""A start box that asks for number 789, behind pyserial's RFC 2217 PortManager."""
import math
import socket
import time
import types

import serial.rfc2217


class Box:
    """Stands where a serial port would."""

    baudrate, bytesize, parity, stopbits = 9600, 7, "E", 2
    xonxoff = rtscts = break_condition = dtr = ri = cts = False
    dsr = True
    charging_since = None

    @property
    def rts(self):
        return self.charging_since is not None

    @rts.setter
    def rts(self, high):
        self.charging_since = time.monotonic() if high else None

    @property
    def cd(self):
        volts = 0 if self.dtr else 5.0
        return self.rts and volts * (1 - math.exp(self.charging_since - time.monotonic())) >= 2.5


listener = socket.create_server(("127.0.0.1", 0))
print(listener.getsockname()[1], flush=True)
client, _ = listener.accept()
client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
client.settimeout(0.002)
box, request, ask_at = Box(), [], None
manager = serial.rfc2217.PortManager(box, types.SimpleNamespace(write=client.sendall))


def send(data):
    client.sendall(b"".join(manager.escape(data)))


while True:
    manager.check_modem_lines()
    if ask_at and time.monotonic() > ask_at:
        ask_at, request = None, [b"\x1e", b"\x6a", b"\x1e"]
        send(b"\x6a")
    try:
        data = client.recv(1024)
    except TimeoutError:
        continue
    if not data:
        break
    for byte in manager.filter(data):
        send(byte)
        if byte == b"\x00":
            ask_at = time.monotonic() + 1.5
        elif byte == b"\xf0" and request:
            send(request.pop(0))
        elif byte == b"\xf0":
            print("armed", box.baudrate, box.bytesize, box.parity, box.stopbits, flush=True)
