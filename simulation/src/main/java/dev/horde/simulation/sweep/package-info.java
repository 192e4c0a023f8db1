/** Internal. Reads and validates a sweep file, inlines the files that it refers to, and enumerates its scenarios. */
package dev.horde.simulation.sweep;
