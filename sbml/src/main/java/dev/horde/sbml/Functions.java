package dev.horde.sbml;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.sbml.jsbml.ASTNode;

/** MathML's operators and functions, in terms of those that Horde has. */
final class Functions {
    private static final Term TWO = Term.of(2);

    private Functions() {}

    /** Empty where Horde knows no such function of that many arguments. */
    static Optional<Term> apply(ASTNode.Type type, List<Term> args) {
        return Optional.ofNullable(ofAny(type, args))
                .or(() -> Optional.ofNullable(
                        args.size() == 1
                                ? ofOne(type, args.get(0))
                                : args.size() == 2 ? ofTwo(type, args.get(0), args.get(1)) : null));
    }

    private static @Nullable Term ofAny(ASTNode.Type type, List<Term> args) {
        return switch (type) {
            case PLUS -> args.stream().reduce(Term.ZERO, Term::plus);
            case TIMES -> args.stream().reduce(Term.ONE, Term::times);
            case LOGICAL_AND -> args.stream().reduce(Term.ONE, Term::and);
            case LOGICAL_OR -> args.stream().reduce(Term.ZERO, Term::or);
            case LOGICAL_XOR ->
                args.stream()
                        .map(Term::truth)
                        .reduce((a, b) -> a.compared("!=", b))
                        .orElse(Term.ZERO);
            case RELATIONAL_EQ -> chain("==", args);
            case RELATIONAL_NEQ -> chain("!=", args);
            case RELATIONAL_LT -> chain("<", args);
            case RELATIONAL_LEQ -> chain("<=", args);
            case RELATIONAL_GT -> chain(">", args);
            case RELATIONAL_GEQ -> chain(">=", args);
            case FUNCTION_MIN ->
                args.stream().reduce((a, b) -> Term.call("min", a, b)).orElse(null);
            case FUNCTION_MAX ->
                args.stream().reduce((a, b) -> Term.call("max", a, b)).orElse(null);
            case FUNCTION_PIECEWISE -> piecewise(args);
            case CONSTANT_TRUE -> Term.ONE;
            case CONSTANT_FALSE -> Term.ZERO;
            case CONSTANT_PI -> Term.of(Math.PI);
            case CONSTANT_E -> Term.of(Math.E);
            // The value that SBML level 3 fixes.
            case NAME_AVOGADRO -> Term.of(6.02214179e23);
            default -> null;
        };
    }

    private static @Nullable Term ofOne(ASTNode.Type type, Term x) {
        Term inverse = Term.ONE.over(x);
        return switch (type) {
            case MINUS -> Term.ZERO.minus(x);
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
                Term.call(type.name().substring("FUNCTION_".length()).toLowerCase(Locale.ROOT), x);
            case FUNCTION_CEILING -> Term.call("ceil", x);
            case FUNCTION_FACTORIAL -> Term.call("factorial", x);
            case FUNCTION_LOG -> Term.call("log10", x);
            case FUNCTION_ROOT -> Term.call("sqrt", x);
            case FUNCTION_SEC -> Term.ONE.over(Term.call("cos", x));
            case FUNCTION_CSC -> Term.ONE.over(Term.call("sin", x));
            case FUNCTION_COT -> Term.ONE.over(Term.call("tan", x));
            case FUNCTION_SECH -> Term.ONE.over(Term.call("cosh", x));
            case FUNCTION_CSCH -> Term.ONE.over(Term.call("sinh", x));
            case FUNCTION_COTH -> Term.ONE.over(Term.call("tanh", x));
            case FUNCTION_ARCSIN -> Term.call("asin", x);
            case FUNCTION_ARCCOS -> Term.call("acos", x);
            case FUNCTION_ARCTAN -> Term.call("atan", x);
            case FUNCTION_ARCSEC -> Term.call("acos", inverse);
            case FUNCTION_ARCCSC -> Term.call("asin", inverse);
            case FUNCTION_ARCCOT -> Term.call("atan", inverse);
            case FUNCTION_ARCSINH -> asinh(x);
            case FUNCTION_ARCCOSH -> acosh(x);
            case FUNCTION_ARCTANH -> atanh(x);
            case FUNCTION_ARCSECH -> acosh(inverse);
            case FUNCTION_ARCCSCH -> asinh(inverse);
            case FUNCTION_ARCCOTH -> atanh(inverse);
            default -> null;
        };
    }

    private static @Nullable Term ofTwo(ASTNode.Type type, Term a, Term b) {
        return switch (type) {
            case MINUS -> a.minus(b);
            case DIVIDE -> a.over(b);
            case POWER, FUNCTION_POWER -> a.power(b);
            case FUNCTION_ROOT -> a.equals(TWO) ? Term.call("sqrt", b) : root(a, b);
            case FUNCTION_LOG ->
                a.equals(Term.of(10))
                        ? Term.call("log10", b)
                        : Term.call("ln", b).over(Term.call("ln", a));
            case FUNCTION_QUOTIENT -> quotient(a, b);
            case FUNCTION_REM -> a.minus(b.times(quotient(a, b)));
            case LOGICAL_IMPLIES -> a.not().or(b);
            default -> null;
        };
    }

    private static Term chain(String sign, List<Term> args) {
        return IntStream.range(1, args.size())
                .mapToObj(i -> args.get(i - 1).compared(sign, args.get(i)))
                .reduce(Term.ONE, Term::and);
    }

    /** Value and condition in turn, and perhaps a last value. Halved, so that a table of a thousand days does not nest a thousand deep. */
    private static Term piecewise(List<Term> args) {
        if (args.size() < 2) {
            return args.isEmpty() ? Term.of(Double.NaN) : args.get(0);
        }
        int half = args.size() <= 32 ? 2 : args.size() / 4 * 2;
        Term any =
                IntStream.range(0, half / 2).mapToObj(i -> args.get(2 * i + 1)).reduce(Term.ZERO, Term::or);
        return Term.call("if", any, piecewise(args.subList(0, half - 1)), piecewise(args.subList(half, args.size())));
    }

    /** An odd root of a negative number is real. */
    private static Term root(Term degree, Term x) {
        Term exponent = Term.ONE.over(degree);
        return Term.call(
                "if",
                Term.call("mod", degree, TWO).compared("==", Term.ONE),
                Term.call("sign", x).times(Term.call("abs", x).power(exponent)),
                x.power(exponent));
    }

    /** Rounded towards zero. */
    private static Term quotient(Term a, Term b) {
        return Term.call("sign", a.over(b)).times(Term.call("floor", Term.call("abs", a.over(b))));
    }

    private static Term asinh(Term x) {
        Term square = x.times(x);
        return Term.call("sign", x)
                .times(Term.call(
                        "log1p",
                        Term.call("abs", x)
                                .plus(square.over(Term.ONE.plus(Term.call("sqrt", Term.ONE.plus(square)))))));
    }

    private static Term acosh(Term x) {
        return Term.call("ln", x.plus(Term.call("sqrt", x.times(x).minus(Term.ONE))));
    }

    private static Term atanh(Term x) {
        return Term.call("log1p", x)
                .minus(Term.call("log1p", Term.ZERO.minus(x)))
                .over(TWO);
    }
}
