/** Internal. The parts of a fit by the sweep's own likelihood that run on the workers, as the members of its stages. */
package dev.horde.simulation.analysis.inference.worker;
