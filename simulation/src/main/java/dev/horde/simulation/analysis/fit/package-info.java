/** Internal. Fitting a model to observations, as a series of sweeps. */
package dev.horde.simulation.analysis.fit;
