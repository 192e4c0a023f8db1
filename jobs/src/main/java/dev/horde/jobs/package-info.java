/**
 * Internal, except for the job's arguments. The Flink job, whose operators are thin wrappers around the simulation
 * library.
 */
package dev.horde.jobs;
