/**
 * Internal. The {@code ssa} and {@code tau-leap} engines, which simulate a model as a Markov jump process on whole
 * numbers.
 */
package dev.horde.simulation.engine.jump;
