/** Internal. Samplers that draw many random variates at once, in vector lanes. */
package dev.horde.simulation.engine.sampling;
