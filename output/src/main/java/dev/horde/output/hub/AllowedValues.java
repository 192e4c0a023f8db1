package dev.horde.output.hub;

import dev.horde.simulation.diagnostics.Span;
import java.util.Set;

/**
 * The values that a hub takes in a task column or as ids of an output type, in the hub's order. A number is in its
 * shortest form, so that 0.010 is {@code 0.01}.
 *
 * @param all the required values, followed by the optional ones. There are none if the column does not apply
 */
record AllowedValues(Set<String> required, Set<String> all, Span span) {}
