package dev.horde.simulation.model;

import dev.horde.simulation.expression.Expr;

/** An expression with the name that the modeller gave it. */
public record NamedExpr(String name, Expr expr) {}
