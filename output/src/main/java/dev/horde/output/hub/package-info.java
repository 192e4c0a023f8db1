/** Internal. Reads the rules of a hubverse hub, and writes a sweep's results as the file that the hub takes. */
package dev.horde.output.hub;
