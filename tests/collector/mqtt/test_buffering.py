import socket
from contextlib import closing

import pytest
from paho.mqtt.enums import CallbackAPIVersion

from pumpwatch.collector.mqtt.buffering import BufferedClient
from support.waiting import eventually

WELCOME = bytes([0x20, 2, 0, 0])


def publish(number):
    return bytes([0x32, 6, 0, 1]) + b"t" + number.to_bytes(2) + b"x"


def acknowledgement(number):
    return bytes([0x40, 2]) + number.to_bytes(2)


@pytest.fixture
def pair():
    """A client, and the broker's end of its connection."""
    client = BufferedClient(CallbackAPIVersion.VERSION2, "id", manual_ack=True)
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 2048)
        client.connect(*server.getsockname())
        with closing(server.accept()[0]) as broker, client.socket():
            broker.settimeout(20)
            broker.recv(1000)
            yield client, broker


@pytest.mark.parametrize("cut", range(1, 8))
def test_packets_that_come_together_are_read_at_once_and_a_part_waits_for_its_rest(pair, cut):
    (client, broker), numbers = pair, []
    client.on_message = lambda _client, _data, message: numbers.append(message.mid)
    broker.sendall(WELCOME + publish(1) + publish(2) + publish(3)[:cut])
    eventually(lambda: client.read_what_has_come() or numbers)
    assert numbers == [1, 2]
    broker.sendall(publish(3)[cut:])
    eventually(lambda: client.read_what_has_come() or numbers == [1, 2, 3])


def test_acknowledgements_that_the_socket_has_no_room_for_follow_in_order(pair):
    (client, broker), numbers, received = pair, range(1, 10_000), b""
    client.socket().setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 2048)
    with client.sending_together():
        for number in numbers:
            client.ack(number, 1)
    assert client.want_write()
    while len(received) < 4 * len(numbers):
        with client.sending_together():
            received += broker.recv(65536)
    assert received == b"".join(map(acknowledgement, numbers)) and not client.want_write()
