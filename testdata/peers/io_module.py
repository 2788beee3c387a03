"""A pymodbus digital I/O module whose 16 coils are wired to its 16 inputs.

It prints its port, and then each coil that is written.
"""
import asyncio
import socket
import sys

from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.server.async_io import ModbusTcpServer


class Terminals(ModbusSequentialDataBlock):
    def setValues(self, address, values):
        print(address, "on" if values[0] else "off", flush=True)
        super().setValues(address, values)


async def main():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    terminals = Terminals(0, [False] * 16)
    context = ModbusServerContext(ModbusSlaveContext(co=terminals, di=terminals, zero_mode=True), single=True)
    server = ModbusTcpServer(context, address=("127.0.0.1", port), allow_reuse_address=True)
    serving = asyncio.create_task(server.serve_forever())
    while server.server is None and not serving.done():
        await asyncio.sleep(0.01)
    print(port, flush=True)
    await asyncio.to_thread(sys.stdin.read)


asyncio.run(main())
