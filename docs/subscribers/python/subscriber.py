"""Tells what happens to an alpa application's communities, and lists them when it is stopped.

pip install -r requirements.txt
python subscriber.py localhost:9092 alpa
"""

import json
import signal
import sys
import threading

from confluent_kafka import OFFSET_BEGINNING, Consumer, KafkaException, TopicPartition

# Names and ids mean something only within their graph, which is "" by default.
Node = tuple[str, str]
Community = tuple[str, int]  # id 0 for none


class View:
    def __init__(self) -> None:
        self.community_of: dict[Node, int] = {}
        self.hubs: dict[Community, list[str]] = {}  # has each community that is alive

    def apply_membership(self, key: bytes, value: bytes | None) -> None:
        # Go by the key, since a tombstone has nothing else.
        graph, node = "", key.decode()
        if key.startswith(b'{"graph":'):
            named = json.loads(key)
            graph, node = named["graph"], named["node"]
        if value is None:
            self.community_of.pop((graph, node), None)
            say(graph, f"{quote(node)} is removed")
            return
        community = json.loads(value)["community"] or 0
        self.community_of[graph, node] = community
        say(graph, f"{quote(node)} is in {name(community)}")

    def apply_event(self, value: bytes) -> None:
        event = json.loads(value)
        graph = event.get("graph", "")
        # One rule serves all six types: drop "from", and add "into".
        dropped = [c["community"] for c in event["from"]]
        added = [c["community"] for c in event["into"]]
        for community in dropped:
            self.hubs.pop((graph, community), None)
        for community in added:  # hubs are not told for the pieces that split off
            self.hubs[graph, community] = event["hubs"] if community == event["community"] else []
        say(graph, f"{event['type']}: {quote(dropped)} -> {quote(added)}")

    def show(self) -> None:
        # Either topic may be ahead of the other, so a community may lack its members or its hubs.
        members: dict[Community, list[str]] = {community: [] for community in self.hubs}
        for (graph, node), community in self.community_of.items():
            members.setdefault((graph, community), []).append(node)
        for (graph, community), nodes in sorted(members.items()):
            hubs = self.hubs.get((graph, community))
            around = f" around {quote(hubs)}" if hubs else ""
            say(graph, f"in {name(community)}{around}: {quote(sorted(nodes))}")


def name(community: int) -> str:
    return f"community {community}" if community else "no community"


def quote(value: object) -> str:
    """Keeps a name with a line break or an escape sequence from acting as one."""
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))


def say(graph: str, text: str) -> None:
    print(f"graph {quote(graph)}: {text}" if graph else text, flush=True)


def partitions(consumer: Consumer, topic: str) -> list[TopicPartition]:
    found = consumer.list_topics(topic, timeout=30).topics[topic]
    if found.error:
        sys.exit(f"{topic}: {found.error.str()} (check the arguments, and start alpa run first)")
    return [TopicPartition(topic, index, OFFSET_BEGINNING) for index in found.partitions]


def follow(brokers: str, app_id: str) -> None:
    stopped = threading.Event()
    for number in signal.SIGINT, signal.SIGTERM:
        signal.signal(number, lambda *_: stopped.set())
    memberships, communities = f"{app_id}-memberships", f"{app_id}-communities"
    consumer = Consumer(
        {
            "bootstrap.servers": brokers,
            "isolation.level": "read_committed",  # or aborted results would show too
            "group.id": f"{app_id}-subscriber",  # the client wants one, but never joins it
            "enable.auto.commit": False,
            "auto.offset.reset": "earliest",
        }
    )
    view = View()
    try:
        # The view is in memory, so read every partition from its start.
        consumer.assign(partitions(consumer, memberships) + partitions(consumer, communities))
        while not stopped.is_set():
            if (record := consumer.poll(0.2)) is None:
                continue
            if record.error():
                raise KafkaException(record.error())
            if record.topic() == memberships:
                view.apply_membership(record.key() or b"", record.value())
            else:
                view.apply_event(record.value() or b"")
    finally:
        consumer.close()
    view.show()


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit("usage: subscriber.py BROKERS APP-ID")
    follow(sys.argv[1], sys.argv[2])
