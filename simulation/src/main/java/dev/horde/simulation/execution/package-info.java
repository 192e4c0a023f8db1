/** Internal. Runs batches, and whole sweeps in one process. */
package dev.horde.simulation.execution;
