/** Internal. The particle filter, which runs on any engine whose members can pause. */
package dev.horde.simulation.engine.filter;
