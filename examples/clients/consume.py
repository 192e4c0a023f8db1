#!/usr/bin/env python3
"""Prints a sweep's metrics from horde.results, with nothing of Horde but its Avro schema.

usage: consume.py HOST:PORT SWEEP_ID
Needs the packages confluent-kafka and avro.
"""
import io
import pathlib
import sys

import avro.io
import avro.schema
from confluent_kafka import Consumer, KafkaException

SCHEMA = avro.schema.parse(
    (pathlib.Path(__file__).resolve().parents[2] / "schemas/src/main/avro/ResultRecord.avsc").read_text()
)


def fingerprint(schema):
    """CRC-64-AVRO, which names the schema in each record."""
    empty = crc = 0xC15D213AA4D7A795
    for byte in schema.canonical_form.encode():
        crc ^= byte
        for _ in range(8):
            crc = (crc >> 1) ^ (empty if crc & 1 else 0)
    return crc.to_bytes(8, "little")


def main(servers, sweep):
    header = b"\xc3\x01" + fingerprint(SCHEMA)
    consumer = Consumer(
        {
            "bootstrap.servers": servers,
            "group.id": "example",
            "enable.auto.commit": False,
            "auto.offset.reset": "earliest",
            "isolation.level": "read_committed",
        }
    )
    consumer.subscribe(["horde.results"])
    parts_left, scenarios = {}, None
    while len(parts_left) != scenarios or any(parts_left.values()):
        message = consumer.poll(1)
        if message is not None and message.error():
            raise KafkaException(message.error())
        if message is None or not (message.key() or b"").startswith(sweep.encode() + b"/"):
            continue
        if not message.value().startswith(header):
            sys.exit("this record has another schema")
        result = avro.io.DatumReader(SCHEMA).read(avro.io.BinaryDecoder(io.BytesIO(message.value()[len(header) :])))
        scenarios = result["scenarios"]
        parts_left[result["scenario"]] = parts_left.get(result["scenario"], result["parts"]) - 1
        for block in result["blocks"]:
            if block["kind"] == "METRIC":
                print(result["scenario"], block["name"], block["mean"][0], sep="\t")
    consumer.close()


if __name__ == "__main__":
    main(*sys.argv[1:]) if len(sys.argv) == 3 else sys.exit(__doc__)
