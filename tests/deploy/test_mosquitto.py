"""A real Mosquitto, started by the shipped script. Only its folders and its port are changed."""

import getpass
import os
import socket
import subprocess
from contextlib import contextmanager
from pathlib import Path

import pytest
from paho.mqtt.client import Client, MQTTv5
from paho.mqtt.enums import CallbackAPIVersion

from support.needs import ROOT, free_port, program
from support.waiting import eventually

PASSWORDS = {"pumpwatch": "of-the-monitor", "north": "of-a-gateway"}


class Broker:
    def __init__(self, folder):
        self.folder, self.port = folder, free_port()
        for name in ("config", "data"):
            (folder / name).mkdir()
        for file in ROOT.glob("deploy/mosquitto/*"):
            text = file.read_text().replace(" /mosquitto/", f" {folder}/")
            here = f"user {getpass.getuser()}\nlistener {self.port} 127.0.0.1"
            (folder / "config" / file.name).write_text(text.replace("listener 1883", here))
        add = [
            program("mosquitto_passwd"),
            "-c",
            "-b",
            folder / "data/passwords",
            "north",
            PASSWORDS["north"],
        ]
        subprocess.run(add, check=True)

    @contextmanager
    def running(self):
        path = f"{Path(program('mosquitto')).parent}{os.pathsep}{os.environ['PATH']}"
        environment = {"PATH": path, "BROKER_PASSWORD": PASSWORDS["pumpwatch"]}
        with subprocess.Popen(["sh", self.folder / "config/start.sh"], env=environment) as process:
            try:
                eventually(self._listening)
                yield self
            finally:
                process.terminate()

    @contextmanager
    def client(self, user, password=None, **options):
        """Its `answers` are the broker's, to connecting, subscribing and publishing."""
        client = Client(CallbackAPIVersion.VERSION2, client_id=user or "anonymous", **options)
        client.answers, client.payloads = [], []
        client.on_connect = client.on_publish = lambda *told: client.answers.append(str(told[3]))
        client.on_subscribe = lambda *told: client.answers.append(str(told[3][0]))
        client.on_message = lambda *told: client.payloads.append(told[2].payload)
        if user:
            client.username_pw_set(user, password or PASSWORDS[user])
        client.connect("127.0.0.1", self.port)
        client.loop_start()
        try:
            eventually(lambda: client.answers)
            yield client
        finally:
            client.disconnect()
            client.loop_stop()

    def _listening(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0


@pytest.fixture(scope="module")
def broker(tmp_path_factory):
    with Broker(tmp_path_factory.mktemp("mosquitto")).running() as running:
        yield running


@pytest.mark.parametrize("login", [(None,), ("pumpwatch", "mistyped")])
def test_nobody_gets_in_without_a_password(broker, login):
    with broker.client(*login) as client:
        assert client.answers[0] == "Not authorized"


@pytest.mark.parametrize(
    ("user", "allowed", "refused"),
    [
        ("pumpwatch", [], ["north/p1", "pumpwatch", "pumpwatch/p1", "spBv1.0/pumpwatch/NCMD/node"]),
        ("north", ["north/p1", "spBv1.0/north/NDATA/node"], ["south/p1", "spBv1.0/south/NDATA/node"]),
    ],
)
def test_pumpwatch_cannot_publish_and_a_device_only_under_its_name(broker, user, allowed, refused):
    with broker.client(user, protocol=MQTTv5) as client:  # in which a refusal is told
        for topic in allowed + refused:
            client.publish(topic, "1", qos=1)
        eventually(lambda: len(client.answers) > len(allowed + refused))
    assert [answer == "Not authorized" for answer in client.answers[1:]] == [
        topic in refused for topic in allowed + refused
    ]


def test_an_outage_of_3000_messages_is_kept_across_a_restart(tmp_path):
    broker, sent = Broker(tmp_path), [b"%d" % number for number in range(3000)]
    with broker.running():
        with broker.client("pumpwatch", clean_session=False) as monitor:
            monitor.subscribe("north/#", qos=1)
            eventually(lambda: "Granted QoS 1" in monitor.answers)
        with broker.client("north") as gateway:
            gateway.publish("north/p1", b"birth", qos=0)
            for payload in sent:
                gateway.publish("north/p1", payload, qos=1)
            eventually(lambda: len(gateway.answers) == 2 + len(sent))
    with broker.running(), broker.client("pumpwatch", clean_session=False) as monitor:
        eventually(lambda: sent[-1] in monitor.payloads)
    assert monitor.payloads == [b"birth", *sent]
