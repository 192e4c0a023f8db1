/** Internal. The {@code ssa} and {@code tau-leap} engines: flows as random events on whole numbers. */
package dev.horde.simulation.engine.jump;
