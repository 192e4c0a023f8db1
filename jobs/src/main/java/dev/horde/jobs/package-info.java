/** Internal, but for the job's arguments. The Flink job: thin operators over the simulation library. */
package dev.horde.jobs;
