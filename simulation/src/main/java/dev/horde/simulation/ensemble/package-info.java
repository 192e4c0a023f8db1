/** Internal. Turns a batch's members into a summary, with the comparisons, indices and single members that a sweep asks for. */
package dev.horde.simulation.ensemble;
