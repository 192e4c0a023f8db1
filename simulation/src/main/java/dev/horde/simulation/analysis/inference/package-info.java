/** Internal. Fits by the likelihood of a sweep's own {@code observe} and {@code data}, for random models too. */
package dev.horde.simulation.analysis.inference;
