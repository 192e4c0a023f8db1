package dev.horde.simulation.model;

import dev.horde.simulation.algebra.Expr;

/** An expression with the name that the modeller gave it. */
public record Named(String name, Expr expr) {}
