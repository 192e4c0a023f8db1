/** Internal. The {@code ode} engine. Each member has its own time and step, so none affects another. */
package dev.horde.simulation.engine.ode;
