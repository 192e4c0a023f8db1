/**
 * Internal. Runs a batch of members into a summary, with the baseline comparisons, sensitivity indices and retained
 * members that a sweep asks for.
 */
package dev.horde.simulation.ensemble;
