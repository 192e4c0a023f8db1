/** Internal. Readers that turn the YAML of a model, its events and its outputs into checked expressions. */
package dev.horde.simulation.model.reader;
