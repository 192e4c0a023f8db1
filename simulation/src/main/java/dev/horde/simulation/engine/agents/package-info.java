/**
 * Internal. The {@code agents} engine, which runs agent-based simulations. Agents are stored in flat arrays, and find
 * their neighbours through cell lists.
 */
package dev.horde.simulation.engine.agents;
