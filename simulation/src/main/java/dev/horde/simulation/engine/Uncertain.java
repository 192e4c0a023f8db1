package dev.horde.simulation.engine;

import dev.horde.simulation.algebra.Expr;
import dev.horde.simulation.input.Span;
import dev.horde.simulation.random.Distribution;
import java.util.List;

/** A parameter that is drawn afresh for each member. The arguments are expressions of parameters that are not. */
public record Uncertain(int parameter, String name, Distribution distribution, List<Expr> arguments, Span span) {}
