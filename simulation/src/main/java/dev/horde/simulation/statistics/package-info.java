/** Internal. Summaries of members that merge to the same bits whenever they merge in the same order. */
package dev.horde.simulation.statistics;
