"""Reads Kafka records, given as JSON lines with bytes in base64, with the official CloudEvents SDK."""

import json
import sys
from base64 import b64decode

from cloudevents.core.bindings.kafka import KafkaMessage, from_kafka_event

for line in sys.stdin:
    record = json.loads(line)
    headers = {header["Key"]: b64decode(header["Value"]) for header in record["headers"]}
    event = from_kafka_event(KafkaMessage(headers, b64decode(record["key"]), b64decode(record["value"] or "")))
    print(json.dumps([event.get_id(), event.get_source(), event.get_type(), event.get_subject(), event.get_data()]))
