/**
 * Internal. The {@code pde} engine, which solves reaction-diffusion equations by the finite volume method. Neighbouring
 * cells are computed together in vector lanes.
 */
package dev.horde.simulation.engine.pde;
