/** Internal. A real Kafka broker and a real Flink cluster inside this process, on loopback ports. */
package dev.horde.cli.embedded;
