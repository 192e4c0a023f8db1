package dev.horde.simulation.language;

import java.util.List;

/**
 * A node of the abstract syntax tree of an expression, before names are resolved. {@code from} and {@code to} are
 * offsets into the expression's text.
 */
public sealed interface AstNode {
    int from();

    int to();

    record Literal(double value, int from, int to) implements AstNode {}

    /** {@code S}, or {@code C[age, b]}. */
    record Reference(String name, List<String> indices, int from, int to) implements AstNode {}

    record Call(String name, List<AstNode> args, int from, int to) implements AstNode {}

    /** {@code sum(variable in stratum, body)}. */
    record Summation(String variable, String stratum, AstNode body, int from, int to) implements AstNode {}

    record Prefix(String operator, AstNode operand, int from, int to) implements AstNode {}

    /** Operands joined by operators of the same precedence. The list is flat, so a long sum needs no deep recursion. */
    record Chain(List<AstNode> operands, List<String> operators, int from, int to) implements AstNode {}
}
