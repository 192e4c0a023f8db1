/** Internal. What happens inside a step of a smooth trajectory: where conditions turn and peaks lie. */
package dev.horde.simulation.engine.denseoutput;
