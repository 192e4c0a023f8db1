/**
 * Internal. The runtime that all engines share. It starts a member, handles its breakpoints and events, and records its
 * outputs and metrics.
 */
package dev.horde.simulation.engine.runtime;
