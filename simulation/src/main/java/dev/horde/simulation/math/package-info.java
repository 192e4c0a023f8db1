/** Internal. Floating-point arithmetic in a fixed order, where the JDK leaves the order open. */
package dev.horde.simulation.math;
