/**
 * Internal. The part of a fit that runs on workers: each member of a sweep compares runs of the model with the
 * observations, in a search or a Markov chain.
 */
package dev.horde.simulation.analysis.fit.worker;
