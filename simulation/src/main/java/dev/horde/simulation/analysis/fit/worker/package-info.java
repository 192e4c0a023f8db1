/** Internal. The work of a fit that workers do: each member of a sweep tries parameter values against observations. */
package dev.horde.simulation.analysis.fit.worker;
