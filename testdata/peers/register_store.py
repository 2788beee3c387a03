"""A pymodbus server that is a plain register store, and so no ITC-3.

It prints its port, and when standard input closes, the number of writes that it got.
"""
import asyncio
import socket
import sys

from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.server.async_io import ModbusTcpServer


class Store(ModbusSlaveContext):
    writes = 0

    def setValues(self, function, address, values):
        Store.writes += 1
        super().setValues(function, address, values)


async def main():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    holding, inputs = (ModbusSequentialDataBlock(0, [0] * 65536) for _ in range(2))
    inputs.setValues(65535, [0x0200])
    context = ModbusServerContext(Store(hr=holding, ir=inputs, zero_mode=True), single=True)
    server = ModbusTcpServer(context, address=("127.0.0.1", port), allow_reuse_address=True)
    serving = asyncio.create_task(server.serve_forever())
    while server.server is None and not serving.done():
        await asyncio.sleep(0.01)
    print(port, flush=True)
    await asyncio.to_thread(sys.stdin.read)
    print(Store.writes, flush=True)


asyncio.run(main())
