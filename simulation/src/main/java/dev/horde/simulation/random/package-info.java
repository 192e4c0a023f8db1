/** Internal. Random numbers that depend on the seed, the member and their purpose alone, and are the same on every machine. */
package dev.horde.simulation.random;
