/** Internal. Text as people save it, read into trees that remember their places, and the mistakes found there. */
package dev.horde.simulation.input;
