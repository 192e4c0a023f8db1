/** Internal. A checked model, what is read out of its runs, and the readers of both. */
package dev.horde.simulation.model;
