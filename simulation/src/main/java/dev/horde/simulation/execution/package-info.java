/** Internal. Executes single batches, and whole sweeps within one process. */
package dev.horde.simulation.execution;
