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
import org.sbml.jsbml.ASTNode;
import org.sbml.jsbml.FunctionDefinition;

/** Translates MathML into Horde's notation. Calls to function definitions are expanded inline. */
final class MathMlTranslator {
    /** Resolves the names in a formula to expressions. */
    interface Meaning {
        ExpressionText value(String id, Span where);

        ExpressionText rate(String id, Span where);

        ExpressionText time();
    }

    /** An argument of a function call, with the argument bindings of the enclosing call. */
    private record Argument(ASTNode math, Map<String, Argument> outer) {}

    private static final int DEEPEST = 600;

    private final SbmlDocumentReader document;
    private int depth;
    private long work;

    MathMlTranslator(SbmlDocumentReader document) {
        this.document = document;
    }

    ExpressionText write(ASTNode math, Meaning meaning, Span where) {
        return write(math, Map.of(), meaning, where);
    }

    private ExpressionText write(ASTNode math, Map<String, Argument> bound, Meaning meaning, Span where) {
        try {
            if (++depth > DEEPEST) {
                throw new InvalidInputException(
                        ErrorCode.CIRCULAR,
                        where,
                        "this formula depends on itself, or nests over " + DEEPEST + " levels deep",
                        "check the rules and functions that it uses");
            }
            InvalidInputException.throwIfAbove(
                    (double) ++work,
                    Limits.OPERATIONS,
                    "operations, with all functions expanded,",
                    where,
                    "use a smaller model");
            ExpressionText term = term(math, bound, meaning, where);
            InvalidInputException.throwIfAbove(
                    term.text().length(),
                    Limits.OPERATIONS,
                    "characters in a formula",
                    where,
                    "name some parts with assignment rules");
            return term;
        } finally {
            depth--;
        }
    }

    private ExpressionText term(ASTNode math, Map<String, Argument> bound, Meaning meaning, Span where) {
        return switch (math.getType()) {
            case INTEGER -> ExpressionText.of(math.getInteger());
            case REAL -> ExpressionText.of(math.getReal());
            case REAL_E ->
                ExpressionText.of(Double.parseDouble(
                        BigDecimal.valueOf(math.getMantissa()).toPlainString() + "e" + math.getExponent()));
            case RATIONAL -> ExpressionText.of(math.getNumerator()).over(ExpressionText.of(math.getDenominator()));
            case NAME_TIME -> meaning.time();
            case NAME -> {
                Argument argument = bound.get(math.getName());
                yield argument == null
                        ? meaning.value(math.getName(), where)
                        : write(argument.math, argument.outer, meaning, where);
            }
            case FUNCTION -> call(math, bound, meaning, where);
            case FUNCTION_RATE_OF -> meaning.rate(nameIn(math, bound, where), where);
            default -> builtIn(math, bound, meaning, where);
        };
    }

    private ExpressionText builtIn(ASTNode math, Map<String, Argument> bound, Meaning meaning, Span where) {
        List<ExpressionText> args = new ArrayList<>();
        for (ASTNode child : math.getChildren()) {
            args.add(write(child, bound, meaning, where));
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

    private ExpressionText call(ASTNode call, Map<String, Argument> bound, Meaning meaning, Span where) {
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
            inner.put(function.getMath().getChild(i).getName(), new Argument(call.getChild(i), bound));
        }
        return write(function.getMath().getChild(call.getChildCount()), inner, meaning, where);
    }

    private static String nameIn(ASTNode rateOf, Map<String, Argument> bound, Span where) {
        Argument at = new Argument(rateOf.getChildCount() == 1 ? rateOf.getChild(0) : rateOf, bound);
        while (at.math.getType() == ASTNode.Type.NAME) {
            Argument next = at.outer.get(at.math.getName());
            if (next == null) {
                return at.math.getName();
            }
            at = next;
        }
        throw SbmlDocumentReader.invalid(where, "rateOf takes one name");
    }
}
