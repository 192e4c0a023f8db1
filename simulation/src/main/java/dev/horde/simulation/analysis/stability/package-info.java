/** Internal. Equilibria of a model's differential equations, their stability, and R0. */
package dev.horde.simulation.analysis.stability;
