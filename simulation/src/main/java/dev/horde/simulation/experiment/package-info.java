/** Internal. What all scenarios of a sweep share, and the layout of their results. */
package dev.horde.simulation.experiment;
