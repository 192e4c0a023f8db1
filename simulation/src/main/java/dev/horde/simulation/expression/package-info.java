/** Internal. Expressions as graphs, and what is done to them symbolically: folding, derivatives, bounds. */
package dev.horde.simulation.expression;
