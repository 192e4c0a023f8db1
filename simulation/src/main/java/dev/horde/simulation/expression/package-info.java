/**
 * Internal. Expression graphs and symbolic operations on them: constant folding, differentiation and interval bounds.
 */
package dev.horde.simulation.expression;
