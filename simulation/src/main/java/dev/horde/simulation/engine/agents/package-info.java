/** Internal. The {@code agents} engine: individuals in flat arrays, who find their neighbours through cell lists. */
package dev.horde.simulation.engine.agents;
