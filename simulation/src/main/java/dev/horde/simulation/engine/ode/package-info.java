/**
 * Internal. The {@code ode} engine, which solves ordinary differential equations. Each member has its own time and step
 * size, so no member affects another.
 */
package dev.horde.simulation.engine.ode;
