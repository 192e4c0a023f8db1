package dev.horde.sbml;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.sbml.jsbml.ASTNode;

/** Translates MathML's operators and functions into those that Horde has. */
final class MathMlFunctions {
    private static final ExpressionText TWO = ExpressionText.of(2);

    private MathMlFunctions() {}

    /** Returns empty if Horde has no such function with this number of arguments. */
    static Optional<ExpressionText> apply(ASTNode.Type type, List<ExpressionText> args) {
        return Optional.ofNullable(variadic(type, args))
                .or(() -> Optional.ofNullable(
                        args.size() == 1
                                ? unary(type, args.get(0))
                                : args.size() == 2 ? binary(type, args.get(0), args.get(1)) : null));
    }

    private static @Nullable ExpressionText variadic(ASTNode.Type type, List<ExpressionText> args) {
        return switch (type) {
            case PLUS -> args.stream().reduce(ExpressionText.ZERO, ExpressionText::plus);
            case TIMES -> args.stream().reduce(ExpressionText.ONE, ExpressionText::times);
            case LOGICAL_AND -> args.stream().reduce(ExpressionText.ONE, ExpressionText::and);
            case LOGICAL_OR -> args.stream().reduce(ExpressionText.ZERO, ExpressionText::or);
            case LOGICAL_XOR ->
                args.stream()
                        .map(ExpressionText::asBoolean)
                        .reduce((a, b) -> a.compared("!=", b))
                        .orElse(ExpressionText.ZERO);
            case RELATIONAL_EQ -> chain("==", args);
            case RELATIONAL_NEQ -> chain("!=", args);
            case RELATIONAL_LT -> chain("<", args);
            case RELATIONAL_LEQ -> chain("<=", args);
            case RELATIONAL_GT -> chain(">", args);
            case RELATIONAL_GEQ -> chain(">=", args);
            case FUNCTION_MIN ->
                args.stream().reduce((a, b) -> ExpressionText.call("min", a, b)).orElse(null);
            case FUNCTION_MAX ->
                args.stream().reduce((a, b) -> ExpressionText.call("max", a, b)).orElse(null);
            case FUNCTION_PIECEWISE -> piecewise(args);
            case CONSTANT_TRUE -> ExpressionText.ONE;
            case CONSTANT_FALSE -> ExpressionText.ZERO;
            case CONSTANT_PI -> ExpressionText.of(Math.PI);
            case CONSTANT_E -> ExpressionText.of(Math.E);
            // This is the value that SBML level 3 specifies.
            case NAME_AVOGADRO -> ExpressionText.of(6.02214179e23);
            default -> null;
        };
    }

    private static @Nullable ExpressionText unary(ASTNode.Type type, ExpressionText x) {
        ExpressionText inverse = ExpressionText.ONE.dividedBy(x);
        return switch (type) {
            case MINUS -> ExpressionText.ZERO.minus(x);
            case LOGICAL_NOT -> x.not();
            case FUNCTION_ABS,
                    FUNCTION_EXP,
                    FUNCTION_LN,
                    FUNCTION_FLOOR,
                    FUNCTION_SIN,
                    FUNCTION_COS,
                    FUNCTION_TAN,
                    FUNCTION_SINH,
                    FUNCTION_COSH,
                    FUNCTION_TANH ->
                ExpressionText.call(type.name().substring("FUNCTION_".length()).toLowerCase(Locale.ROOT), x);
            case FUNCTION_CEILING -> ExpressionText.call("ceil", x);
            case FUNCTION_FACTORIAL -> ExpressionText.call("factorial", x);
            case FUNCTION_LOG -> ExpressionText.call("log10", x);
            case FUNCTION_ROOT -> ExpressionText.call("sqrt", x);
            case FUNCTION_SEC -> ExpressionText.ONE.dividedBy(ExpressionText.call("cos", x));
            case FUNCTION_CSC -> ExpressionText.ONE.dividedBy(ExpressionText.call("sin", x));
            case FUNCTION_COT -> ExpressionText.ONE.dividedBy(ExpressionText.call("tan", x));
            case FUNCTION_SECH -> ExpressionText.ONE.dividedBy(ExpressionText.call("cosh", x));
            case FUNCTION_CSCH -> ExpressionText.ONE.dividedBy(ExpressionText.call("sinh", x));
            case FUNCTION_COTH -> ExpressionText.ONE.dividedBy(ExpressionText.call("tanh", x));
            case FUNCTION_ARCSIN -> ExpressionText.call("asin", x);
            case FUNCTION_ARCCOS -> ExpressionText.call("acos", x);
            case FUNCTION_ARCTAN -> ExpressionText.call("atan", x);
            case FUNCTION_ARCSEC -> ExpressionText.call("acos", inverse);
            case FUNCTION_ARCCSC -> ExpressionText.call("asin", inverse);
            case FUNCTION_ARCCOT -> ExpressionText.call("atan", inverse);
            case FUNCTION_ARCSINH -> asinh(x);
            case FUNCTION_ARCCOSH -> acosh(x);
            case FUNCTION_ARCTANH -> atanh(x);
            case FUNCTION_ARCSECH -> acosh(inverse);
            case FUNCTION_ARCCSCH -> asinh(inverse);
            case FUNCTION_ARCCOTH -> atanh(inverse);
            default -> null;
        };
    }

    private static @Nullable ExpressionText binary(ASTNode.Type type, ExpressionText a, ExpressionText b) {
        return switch (type) {
            case MINUS -> a.minus(b);
            case DIVIDE -> a.dividedBy(b);
            case POWER, FUNCTION_POWER -> a.power(b);
            case FUNCTION_ROOT -> a.equals(TWO) ? ExpressionText.call("sqrt", b) : root(a, b);
            case FUNCTION_LOG ->
                a.equals(ExpressionText.of(10))
                        ? ExpressionText.call("log10", b)
                        : ExpressionText.call("ln", b).dividedBy(ExpressionText.call("ln", a));
            case FUNCTION_QUOTIENT -> quotient(a, b);
            case FUNCTION_REM -> a.minus(b.times(quotient(a, b)));
            case LOGICAL_IMPLIES -> a.not().or(b);
            default -> null;
        };
    }

    private static ExpressionText chain(String operator, List<ExpressionText> args) {
        return IntStream.range(1, args.size())
                .mapToObj(i -> args.get(i - 1).compared(operator, args.get(i)))
                .reduce(ExpressionText.ONE, ExpressionText::and);
    }

    /**
     * The arguments are pairs of a value and a condition, with an optional default value at the end. A long list is
     * split in half, so that a table of a thousand days is not nested a thousand levels deep.
     */
    private static ExpressionText piecewise(List<ExpressionText> args) {
        if (args.size() < 2) {
            return args.isEmpty() ? ExpressionText.of(Double.NaN) : args.get(0);
        }
        int half = args.size() <= 32 ? 2 : args.size() / 4 * 2;
        ExpressionText any = IntStream.range(0, half / 2)
                .mapToObj(i -> args.get(2 * i + 1))
                .reduce(ExpressionText.ZERO, ExpressionText::or);
        return ExpressionText.call(
                "if", any, piecewise(args.subList(0, half - 1)), piecewise(args.subList(half, args.size())));
    }

    /** An odd root of a negative number is real. */
    private static ExpressionText root(ExpressionText degree, ExpressionText x) {
        ExpressionText exponent = ExpressionText.ONE.dividedBy(degree);
        return ExpressionText.call(
                "if",
                ExpressionText.call("mod", degree, TWO).compared("==", ExpressionText.ONE),
                ExpressionText.call("sign", x)
                        .times(ExpressionText.call("abs", x).power(exponent)),
                x.power(exponent));
    }

    /** Returns the quotient, rounded towards zero. */
    private static ExpressionText quotient(ExpressionText a, ExpressionText b) {
        return ExpressionText.call("sign", a.dividedBy(b))
                .times(ExpressionText.call("floor", ExpressionText.call("abs", a.dividedBy(b))));
    }

    private static ExpressionText asinh(ExpressionText x) {
        ExpressionText square = x.times(x);
        return ExpressionText.call("sign", x)
                .times(ExpressionText.call(
                        "log1p",
                        ExpressionText.call("abs", x)
                                .plus(square.dividedBy(ExpressionText.ONE.plus(
                                        ExpressionText.call("sqrt", ExpressionText.ONE.plus(square)))))));
    }

    private static ExpressionText acosh(ExpressionText x) {
        return ExpressionText.call(
                "ln", x.plus(ExpressionText.call("sqrt", x.times(x).minus(ExpressionText.ONE))));
    }

    private static ExpressionText atanh(ExpressionText x) {
        return ExpressionText.call("log1p", x)
                .minus(ExpressionText.call("log1p", ExpressionText.ZERO.minus(x)))
                .dividedBy(TWO);
    }
}
