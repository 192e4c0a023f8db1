/** Timings, which benchmarks/run drives. Internal. */
package dev.horde.benchmarks;
