/** Internal. Turns a sweep with data into the sweep of one forecast, and draws its fan charts. */
package dev.horde.simulation.analysis.forecast;
