"""A gateway played by hand over a real socket, for what the real one will not do on demand."""

import asyncio
from contextlib import asynccontextmanager

from gateway.client import Client
from gateway.client.wire import Decoder, encode, timestamp_now, to_fields


class Peer:
    def __init__(self, reader, writer):
        self.reader, self.writer = reader, writer
        self.decoder, self.unread, self.next_out = Decoder(), [], 1

    async def read(self):
        while not self.unread:
            data = await asyncio.wait_for(self.reader.read(65536), 10)
            assert data, "the client closed the connection"
            self.unread += self.decoder.feed(data)
        return self.unread.pop(0)

    def send(self, msg_type, fields=None, number=None):
        if number is None:
            number, self.next_out = self.next_out, self.next_out + 1
        header = {49: "CURBGATE", 56: "A", 34: number, 52: timestamp_now()}
        self.writer.write(encode("FIX.4.2", msg_type, to_fields((header | (fields or {})).items())))

    async def answer_test_request(self):
        self.send("0", {112: (await self.read())[112]})


@asynccontextmanager
async def listening():
    """Yields an address, and a queue of the peers that connections to it create."""
    peers, writers = asyncio.Queue(), []

    def accept(reader, writer):
        writers.append(writer)
        peers.put_nowait(Peer(reader, writer))

    async with await asyncio.start_server(accept, "127.0.0.1", 0) as server:
        try:
            yield f"127.0.0.1:{server.sockets[0].getsockname()[1]}", peers
        finally:
            for writer in writers:
                writer.close()


@asynccontextmanager
async def logged_on(**options):
    """Yields a client and its peer. Each has sent two messages."""
    async with listening() as (address, peers):
        client = Client("A", address=address, **options)
        connecting = asyncio.create_task(client.connect())
        peer = await peers.get()
        await peer.read()
        peer.send("A")
        await peer.answer_test_request()
        await connecting
        try:
            yield client, peer
        finally:
            client.abort()
