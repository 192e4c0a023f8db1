/** Internal. The interfaces that every simulation engine implements, and through which it reports its members. */
package dev.horde.simulation.engine;
