/** Internal. The {@code pde} engine: reaction and diffusion by finite volumes, with cells side by side in vector lanes. */
package dev.horde.simulation.engine.pde;
