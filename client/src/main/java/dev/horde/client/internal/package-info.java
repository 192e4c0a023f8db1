/**
 * Internal. The Kafka topics, and the code that writes and reads their records for the client, the commands and the
 * job.
 */
package dev.horde.client.internal;
