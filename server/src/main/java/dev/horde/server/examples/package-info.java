/** Internal. The examples that come with Horde. */
package dev.horde.server.examples;
