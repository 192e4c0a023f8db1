/** Internal. What a member goes through in any engine: its start, its stops and events, its outputs and its metrics. */
package dev.horde.simulation.engine.runtime;
