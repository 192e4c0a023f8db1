/** Internal. Readers and writers of text, YAML and CSV files. Each value that is read keeps its source location. */
package dev.horde.simulation.io;
