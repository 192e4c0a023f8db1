/** Internal. The HTTP server of the live page. It gets all its information about a cluster from the Kafka topics. */
package dev.horde.server;
