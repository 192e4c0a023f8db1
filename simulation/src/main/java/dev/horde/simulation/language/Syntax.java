package dev.horde.simulation.language;

import java.util.List;

/** An expression as it was written, before its names are looked up. {@code from} and {@code to} are offsets into its text. */
public sealed interface Syntax {
    int from();

    int to();

    record Literal(double value, int from, int to) implements Syntax {}

    /** {@code S}, or {@code C[age, b]}. */
    record Reference(String name, List<String> indices, int from, int to) implements Syntax {}

    record Call(String name, List<Syntax> args, int from, int to) implements Syntax {}

    /** {@code sum(variable in stratum, body)}. */
    record Summation(String variable, String stratum, Syntax body, int from, int to) implements Syntax {}

    record Prefix(String sign, Syntax operand, int from, int to) implements Syntax {}

    /** Operands with signs of one precedence between them. Being flat, a long sum needs no deep recursion. */
    record Chain(List<Syntax> operands, List<String> signs, int from, int to) implements Syntax {}
}
