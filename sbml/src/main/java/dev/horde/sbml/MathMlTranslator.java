package dev.horde.sbml;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.diagnostics.Span;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import org.sbml.jsbml.ASTNode;
import org.sbml.jsbml.FunctionDefinition;

/** Translates MathML into Horde's notation. Calls to function definitions are expanded inline. */
final class MathMlTranslator {
    /** Resolves the names in a formula to expressions. */
    interface Resolver {
        ExpressionText value(String id, Span where);

        ExpressionText rate(String id, Span where);

        ExpressionText time();

        /** Returns a formula as it was some time ago. {@code formula} translates it with the names of any resolver. */
        ExpressionText delayed(Function<Resolver, ExpressionText> formula, ExpressionText lag);
    }

    /** An argument of a function call, with the argument bindings of the enclosing call. */
    private record Argument(ASTNode math, Map<String, Argument> outer) {}

    private static final int MAX_DEPTH = 600;

    private final SbmlDocumentReader document;
    private int depth;
    private long operationCount;

    MathMlTranslator(SbmlDocumentReader document) {
        this.document = document;
    }

    ExpressionText translate(ASTNode math, Resolver resolver, Span where) {
        return translate(math, Map.of(), resolver, where);
    }

    private ExpressionText translate(ASTNode math, Map<String, Argument> bindings, Resolver resolver, Span where) {
        try {
            if (++depth > MAX_DEPTH) {
                throw new InvalidInputException(
                        ErrorCode.CIRCULAR,
                        where,
                        "this formula depends on itself, or nests over " + MAX_DEPTH + " levels deep",
                        "check the rules and functions that it uses");
            }
            InvalidInputException.throwIfPassed(
                    (double) ++operationCount,
                    Limits.OPERATIONS,
                    "operations, with all functions expanded,",
                    where,
                    "use a smaller model");
            ExpressionText expression = translateNode(math, bindings, resolver, where);
            InvalidInputException.throwIfPassed(
                    expression.text().length(),
                    Limits.OPERATIONS,
                    "characters in a formula",
                    where,
                    "name some parts with assignment rules");
            return expression;
        } finally {
            depth--;
        }
    }

    private ExpressionText translateNode(ASTNode math, Map<String, Argument> bindings, Resolver resolver, Span where) {
        return switch (math.getType()) {
            case INTEGER -> ExpressionText.of(math.getInteger());
            case REAL -> ExpressionText.of(math.getReal());
            case REAL_E ->
                ExpressionText.of(Double.parseDouble(
                        BigDecimal.valueOf(math.getMantissa()).toPlainString() + "e" + math.getExponent()));
            case RATIONAL -> ExpressionText.of(math.getNumerator()).dividedBy(ExpressionText.of(math.getDenominator()));
            case NAME_TIME -> resolver.time();
            case NAME -> {
                Argument argument = bindings.get(math.getName());
                yield argument == null
                        ? resolver.value(math.getName(), where)
                        : translate(argument.math, argument.outer, resolver, where);
            }
            case FUNCTION -> call(math, bindings, resolver, where);
            case FUNCTION_RATE_OF -> resolver.rate(nameIn(math, bindings, where), where);
            case FUNCTION_DELAY -> {
                if (math.getChildCount() != 2) {
                    throw SbmlDocumentReader.invalid(where, "delay takes a value and a time");
                }
                yield resolver.delayed(
                        names -> translate(math.getChild(0), bindings, names, where),
                        translate(math.getChild(1), bindings, resolver, where));
            }
            case UNKNOWN ->
                throw SbmlDocumentReader.invalid(
                        where, "a formula here has an element that SBML's MathML does not have");
            default -> builtIn(math, bindings, resolver, where);
        };
    }

    private ExpressionText builtIn(ASTNode math, Map<String, Argument> bindings, Resolver resolver, Span where) {
        List<ExpressionText> args = new ArrayList<>();
        for (ASTNode child : math.getChildren()) {
            args.add(translate(child, bindings, resolver, where));
        }
        return MathMlFunctions.apply(math.getType(), args)
                .orElseThrow(() -> SbmlDocumentReader.invalid(
                        where,
                        "MathML has no '"
                                + math.getType()
                                        .name()
                                        .replaceFirst("^(FUNCTION|LOGICAL|RELATIONAL)_", "")
                                        .toLowerCase(Locale.ROOT)
                                + "' of " + NumberText.counted(args.size(), "argument")));
    }

    private ExpressionText call(ASTNode call, Map<String, Argument> bindings, Resolver resolver, Span where) {
        FunctionDefinition function = document.model().getFunctionDefinition(call.getName());
        if (function == null
                || !function.isSetMath()
                || function.getMath().getChildCount() != call.getChildCount() + 1) {
            throw SbmlDocumentReader.invalid(
                    where,
                    "no function '" + call.getName() + "' of " + NumberText.counted(call.getChildCount(), "argument")
                            + " is defined");
        }
        Map<String, Argument> inner = new HashMap<>();
        for (int i = 0; i < call.getChildCount(); i++) {
            inner.put(function.getMath().getChild(i).getName(), new Argument(call.getChild(i), bindings));
        }
        return translate(function.getMath().getChild(call.getChildCount()), inner, resolver, where);
    }

    private static String nameIn(ASTNode rateOf, Map<String, Argument> bindings, Span where) {
        Argument current = new Argument(rateOf.getChildCount() == 1 ? rateOf.getChild(0) : rateOf, bindings);
        while (current.math.getType() == ASTNode.Type.NAME) {
            Argument next = current.outer.get(current.math.getName());
            if (next == null) {
                return current.math.getName();
            }
            current = next;
        }
        throw SbmlDocumentReader.invalid(where, "rateOf takes one name");
    }
}
