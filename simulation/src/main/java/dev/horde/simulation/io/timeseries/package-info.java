/** Internal. Readers of observed time series and dates, in the formats in which people save them. */
package dev.horde.simulation.io.timeseries;
