package dev.horde.simulation.language;

import dev.horde.simulation.expression.Subscript;

/** What an index variable stands for: one group of a stratum, or each group along a dimension of an array. */
public record StratumLevel(Stratum stratum, Subscript subscript) {
    public StratumLevel(Stratum stratum, int position) {
        this(stratum, Subscript.fixedAt(position));
    }
}
