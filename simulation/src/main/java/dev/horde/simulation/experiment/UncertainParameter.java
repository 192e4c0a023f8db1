package dev.horde.simulation.experiment;

import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.expression.Evaluator;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.language.AstNode;
import dev.horde.simulation.language.NameResolver;
import dev.horde.simulation.language.NumberReader;
import dev.horde.simulation.language.Scope;
import dev.horde.simulation.language.Symbol;
import dev.horde.simulation.random.Distribution;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;

/**
 * An uncertain parameter, which is drawn from a distribution for each member. The distribution's arguments are
 * expressions of parameters that are not uncertain.
 *
 * @param factor the name of its random stream: its own name, or the names of all parameters that are drawn together
 */
public record UncertainParameter(
        int parameter, String name, String factor, Distribution distribution, List<Expr> arguments, Span span) {
    public static final String TOGETHER = "together";

    /** Reads an entry under {@code uncertain}, and returns an element for each parameter that the entry selects. */
    public static List<UncertainParameter> read(MappingNode.Entry entry, Scope names) {
        if (entry.name().equals(TOGETHER) && !names.declares(TOGETHER)) {
            return entry.value().items().stream()
                    .flatMap(
                            group -> readTogether(group.mapping("a list of values for each parameter"), names).stream())
                    .toList();
        }
        List<UncertainParameter> uncertain = new ArrayList<>();

        String wanted = "a distribution such as uniform(0.1, 0.3)";
        names.select(entry.key(), entry.value(), Symbol.Role.PARAMETER).forEach((parameter, element) -> {
            ScalarNode text = element.value().scalar(wanted);
            if (!(names.parse(text) instanceof AstNode.Call call)) {
                throw text.unexpected(wanted);
            }
            NameResolver resolver = new NameResolver(names, text, element.bindings());
            Distribution distribution = resolver.nameOf(call).oneOf("a distribution", Distribution.values());
            resolver.requireArgumentCount(
                    call, distribution.minArguments(), distribution.maxArguments(), distribution.usage());
            uncertain.add(new UncertainParameter(
                    parameter,
                    element.name(),
                    element.name(),
                    distribution,
                    call.args().stream().map(resolver::resolve).toList(),
                    text.span()));
        });
        return uncertain;
    }

    /**
     * Reads lists of values that share one random stream. A member therefore takes the same position in each list,
     * which preserves correlations.
     */
    private static List<UncertainParameter> readTogether(MappingNode columns, Scope names) {
        List<UncertainParameter> uncertain = new ArrayList<>();
        for (MappingNode.Entry column : columns.entries()) {
            List<Expr> values = column.value().items().stream()
                    .map(item -> Expr.of(NumberReader.number(item)))
                    .toList();
            if (values.isEmpty()
                    || (!uncertain.isEmpty()
                            && values.size() != uncertain.get(0).arguments.size())) {
                throw column.value()
                        .invalid(
                                "'" + column.name() + "' has " + NumberText.counted(values.size(), "value"),
                                "give each parameter the same number of values, and at least one");
            }
            names.select(column.key(), column.key(), Symbol.Role.PARAMETER)
                    .forEach((parameter, element) -> uncertain.add(new UncertainParameter(
                            parameter,
                            element.name(),
                            String.join(" & ", columns.keys()),
                            Distribution.CHOICE,
                            values,
                            column.key().span())));
        }
        return uncertain;
    }

    /** Evaluates the distribution's arguments, and throws if they are invalid for it. */
    public double[] argumentsAt(double[] parameters) {
        double[] values = arguments.stream().allMatch(Expr::isConstant)
                ? arguments.stream().mapToDouble(Expr::value).toArray()
                : new Evaluator(arguments).evaluate(variable -> parameters[variable.index()]);
        if (!distribution.accepts(values)) {
            String given = DoubleStream.of(values).mapToObj(NumberText::exact).collect(Collectors.joining(", "));
            throw new InvalidInputException(
                    ErrorCode.BAD_VALUE,
                    span,
                    distribution.usage() + " cannot take (" + given + ")",
                    "give finite numbers, with " + distribution.constraint());
        }
        return values;
    }
}
