/** Benchmarks, which are started by benchmarks/run. Internal. */
package dev.horde.benchmarks;
