/**
 * Internal. Random number generation. The numbers depend only on the seed, the member and their purpose, and are the
 * same on every machine.
 */
package dev.horde.simulation.random;
