package dev.horde.simulation.expression;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.Source;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.language.Scope;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExpressionTest {
    private static Expr parse(String text) {
        DiagnosticCollector diagnostics = new DiagnosticCollector();
        Expr expr = new Scope(Map.of(), diagnostics)
                .resolve(new ScalarNode(text, new Source("test", text).whole()), Map.of());
        diagnostics.throwIfAny();
        return expr;
    }

    private static double at(Expr expr, double time) {
        return new Evaluator(List.of(expr)).evaluate(variable -> time)[0];
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            -2^2; -4
            2^3^2; 512
            2^-1; 0.5
            1/2; 0.5
            8 / 4 / 2 - 1 - 1; -1
            2 ** 3 × 2 − 1; 15
            1 < 3 < 2; 0
            not 1 > 2 and 0 or 1; 1
            not 0 and 0; 0
            if(2 >= 2, 3, 4) + max(1, 5, 2); 8
            mod(-1, 7) + round(2.5) + ceil(0.1) + sign(-3); 9
            1 / inf + log10(1e3) + log2(8); 6
            """)
    void followsMathematicalConventions(String text, double value) {
        assertThat(parse(text).value()).isEqualTo(value);
    }

    @Provide
    Arbitrary<String> smooth() {
        return Arbitraries.recursive(
                () -> Arbitraries.of("t", "0.7", "(2 - t)", "-1.3"),
                inner -> Combinators.combine(
                                Arbitraries.of(
                                        "(A + B)",
                                        "(A - B)",
                                        "A * B",
                                        "A / (2 + B^2)",
                                        "sin(3 * A)",
                                        "cos(A)",
                                        "exp(-A^2)",
                                        "tanh(A)",
                                        "atan(A)",
                                        "sqrt(1 + A^2)",
                                        "log(3 + A^2)",
                                        "(2 + A^2)^cos(B)",
                                        "-(A)^3",
                                        "asin(sin(A) / 2)",
                                        "acos(cos(A) / 2)",
                                        "tan(sin(A))",
                                        "cosh(sin(A))",
                                        "sinh(cos(A))"),
                                inner,
                                inner)
                        .as((form, a, b) -> form.replace("A", "(" + a + ")").replace("B", "(" + b + ")")),
                1,
                3);
    }

    @Property(tries = 300, seed = "1")
    void derivativesAgreeWithFiniteDifferences(
            @ForAll("smooth") String text, @ForAll @DoubleRange(min = 0, max = 2) double t) {
        Expr expr = parse(text);
        double difference = (at(expr, t + 1e-7) - at(expr, t - 1e-7)) / 2e-7;
        assertThat(at(Differentiator.withRespectTo(VariableKind.TIME, 0).of(expr), t))
                .isCloseTo(difference, within(1e-5 * (1 + Math.abs(difference))));
    }

    @Property(tries = 300, seed = "2")
    void boundsContainEveryValue(
            @ForAll("smooth") String a,
            @ForAll("smooth") String b,
            @ForAll @IntRange(min = 0, max = 4) int form,
            @ForAll @DoubleRange(min = 0, max = 3) double width) {
        Expr expr = parse(List.of(
                        "A",
                        "if(A < B, A, 1 - B)",
                        "floor(A) * abs(B)",
                        "min(A, B) + (A != B)",
                        "not (A > 0 or B <= 0)")
                .get(form)
                .replace("A", "(" + a + ")")
                .replace("B", "(" + b + ")"));
        IntervalBounds.Interval range = new IntervalBounds(Expr.of(0.3), Expr.of(0.3 + width)).of(expr);
        IntStream.rangeClosed(0, 40)
                .forEach(i -> assertThat(at(expr, 0.3 + width * i / 40))
                        .isBetween(range.low().value() - 1e-9, range.high().value() + 1e-9));
    }

    @Property(tries = 200, seed = "3")
    void printedTextParsesToTheSameValue(@ForAll("smooth") String text) {
        String printed = new ExprPrinter(node -> node.is(VariableKind.TIME) ? Optional.of("t") : Optional.empty())
                .print(parse(text));
        assertThat(at(parse(printed), 0.9)).isCloseTo(at(parse(text), 0.9), within(1e-9));
    }

    @Test
    void aVeryLongSumNeedsNoDeepStack() {
        assertThat(at(Differentiator.withRespectTo(VariableKind.TIME, 0).of(parse("t" + " + t".repeat(50_000))), 1))
                .isEqualTo(50_001);
    }
}
