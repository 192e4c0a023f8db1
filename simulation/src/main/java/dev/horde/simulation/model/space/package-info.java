/**
 * Internal. The spatial domain, its regions, the initial placement of compartments, and the requested field outputs.
 * The {@code pde} and {@code agents} engines share these.
 */
package dev.horde.simulation.model.space;
