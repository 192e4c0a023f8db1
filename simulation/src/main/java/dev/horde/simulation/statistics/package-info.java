/**
 * Internal. Mergeable statistics of members: moments, quantile sketches and retained members. Merging summaries in the
 * same order always gives bit-identical results.
 */
package dev.horde.simulation.statistics;
