/** Internal. Observations and dates, as people save them. */
package dev.horde.simulation.io.timeseries;
