/** Internal. The {@code binomial} and {@code sde} engines, which advance a random model in fixed steps. */
package dev.horde.simulation.engine.fixedstep;
