/** Internal. A checked model, with its output times and the outputs and metrics that are computed from its runs. */
package dev.horde.simulation.model;
