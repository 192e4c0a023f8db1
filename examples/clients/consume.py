#!/usr/bin/env python3
"""Prints a sweep's metrics from the topic horde.results. The only part of Horde that it uses is the Avro schema.

usage: consume.py HOST:PORT SWEEP_ID

It needs the packages confluent-kafka and avro.
"""
import io
import sys
from pathlib import Path

import avro.io
import avro.schema
from confluent_kafka import Consumer, KafkaException

SCHEMA_FILE = Path(__file__).resolve().parents[2] / "schemas/src/main/avro/ResultRecord.avsc"
SCHEMA = avro.schema.parse(SCHEMA_FILE.read_text())

# In Avro's single-object encoding, a record starts with these two bytes and then the fingerprint of its schema.
SINGLE_OBJECT_MARKER = b"\xc3\x01"
CRC_64_AVRO_POLYNOMIAL = 0xC15D213AA4D7A795


def fingerprint(schema: avro.schema.Schema) -> bytes:
    """Returns the CRC-64-AVRO fingerprint of the schema, as the Avro specification defines it."""
    crc = CRC_64_AVRO_POLYNOMIAL
    for byte in schema.canonical_form.encode():
        crc ^= byte
        for _ in range(8):
            crc = (crc >> 1) ^ (CRC_64_AVRO_POLYNOMIAL if crc & 1 else 0)
    return crc.to_bytes(8, "little")


def main(bootstrap_servers: str, sweep_id: str) -> None:
    header = SINGLE_OBJECT_MARKER + fingerprint(SCHEMA)
    key_prefix = sweep_id.encode() + b"/"
    consumer = Consumer(
        {
            "bootstrap.servers": bootstrap_servers,
            "group.id": "example",
            "enable.auto.commit": False,
            "auto.offset.reset": "earliest",
            "isolation.level": "read_committed",
        }
    )
    consumer.subscribe(["horde.results"])

    # A scenario's result can be split into several parts. The loop ends when it has read all parts of all scenarios.
    parts_left: dict[int, int] = {}
    scenario_count = None
    while len(parts_left) != scenario_count or any(parts_left.values()):
        message = consumer.poll(1)
        if message is None:
            continue
        if message.error():
            raise KafkaException(message.error())
        if not (message.key() or b"").startswith(key_prefix):
            continue
        if not message.value().startswith(header):
            sys.exit("this record has another schema")

        payload = io.BytesIO(message.value()[len(header) :])
        result = avro.io.DatumReader(SCHEMA).read(avro.io.BinaryDecoder(payload))
        scenario_count = result["scenarios"]
        scenario = result["scenario"]
        parts_left[scenario] = parts_left.get(scenario, result["parts"]) - 1
        for block in result["blocks"]:
            if block["kind"] == "METRIC":
                print(scenario, block["name"], block["mean"][0], sep="\t")
    consumer.close()


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(sys.argv[1], sys.argv[2])
