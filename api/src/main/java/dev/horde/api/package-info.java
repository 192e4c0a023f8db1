/**
 * The Java API for running sweeps in this process, without Kafka or Flink. Start with {@link dev.horde.api.Horde}. This
 * package is kept stable between releases.
 */
package dev.horde.api;
