/** Internal. Error messages about input, with their codes, source locations and hints. */
package dev.horde.simulation.diagnostics;
