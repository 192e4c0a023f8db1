/** Internal. Expressions as a graph of single elements, for methods that compute only some, or need their dependencies. */
package dev.horde.simulation.graph;
