/**
 * Internal. Deep troughs in differential equations: finds the compartments that can grow back from a tiny value, so
 * that {@code ode} and {@code pde} can hold their relative accuracy, and warns when they do grow back.
 */
package dev.horde.simulation.engine.trough;
