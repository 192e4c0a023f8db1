package dev.horde.simulation.sweep;

import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.io.SequenceNode;
import dev.horde.simulation.io.SweepCalendar;
import dev.horde.simulation.language.AstNode;
import dev.horde.simulation.language.DateLiterals;
import dev.horde.simulation.language.LongTable;
import dev.horde.simulation.language.NumberReader;
import dev.horde.simulation.language.Parser;
import dev.horde.simulation.language.Scope;
import dev.horde.simulation.language.Symbol;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Warns of text such as {@code 23/11/20} that was read as arithmetic, where it is used as a time. It works on syntax
 * trees, because constants are folded in the model. Factors and divisors are not followed, so rates are left alone.
 */
final class AmbiguousDateCheck {
    private static final int MAX_WARNINGS = 5;
    private static final Set<String> SCALING = Set.of("*", "/", "^", "and", "or");
    private static final Set<String> TIME_METRICS = Set.of("first_time", "peak_time");

    /** The functions and distributions whose value is a time if their arguments are. */
    private static final Set<String> KEEPING_UNITS = Set.of(
            "if",
            "min",
            "max",
            "clamp",
            "mod",
            "abs",
            "floor",
            "ceil",
            "round",
            "uniform",
            "loguniform",
            "normal",
            "triangular",
            "choice");

    /** A scalar of the file, with the names of the keys above it. */
    private record Value(List<String> path, ScalarNode scalar) {}

    private record Expression(List<String> path, ScalarNode source, AstNode syntax) {}

    private final Scope scope;
    private final List<Expression> expressions;

    /** The name {@code t}, and the definitions that are {@code t} with an offset. */
    private final Set<String> clocks = new HashSet<>(Set.of("t"));

    /** The parameters and definitions that are used as times. */
    private final Set<String> times = new HashSet<>();

    private AmbiguousDateCheck(Scope scope, List<Value> values) {
        this.scope = scope;
        expressions = values.stream().flatMap(value -> parse(value).stream()).toList();
    }

    static List<String> warnings(Sweep sweep) {
        MappingNode file = sweep.file();
        List<String> replaced = Stream.of("set", "sweep", "uncertain")
                .flatMap(key -> file.section(key).keys().stream())
                .toList();
        MappingNode model = file.section("model");
        List<Value> values = values(
                        List.of(),
                        file.with(
                                "model",
                                model.without(List.of("strata"))
                                        .with(
                                                "parameters",
                                                model.section("parameters").without(replaced))))
                .toList();
        return values.stream().anyMatch(value -> DateLiterals.hasAmbiguous(value.scalar.text()))
                ? new AmbiguousDateCheck(sweep.experiment().scope(), values).check()
                : List.of();
    }

    private static Stream<Value> values(List<String> path, Node node) {
        if (LongTable.isInlined(node)) {
            return Stream.empty();
        }
        if (node instanceof MappingNode mapping) {
            return mapping.entries().stream()
                    .flatMap(entry -> values(
                            Stream.concat(path.stream(), Stream.of(entry.name().replaceFirst("\\s*\\[.*", "")))
                                    .toList(),
                            entry.value()));
        }
        return node instanceof SequenceNode list
                ? list.items().stream().flatMap(item -> values(path, item))
                : Stream.of(new Value(path, (ScalarNode) node));
    }

    private Optional<Expression> parse(Value value) {
        try {
            return Optional.of(
                    value.scalar.text().contains("@")
                            ? new Expression(
                                    List.of(),
                                    value.scalar,
                                    Parser.flow(value.scalar, scope::declares).expression())
                            : new Expression(
                                    value.path, value.scalar, Parser.expression(value.scalar, scope::declares)));
        } catch (InvalidInputException notAnExpression) {
            return Optional.empty();
        }
    }

    private List<String> check() {
        for (int known = 0; known < clocks.size(); ) {
            known = clocks.size();
            expressions.stream()
                    .filter(e -> e.path.size() > 2 && e.path.get(1).equals("define") && hasClock(e.syntax))
                    .forEach(e -> clocks.add(e.path.get(2)));
        }
        for (int known = -1; known < times.size(); ) {
            known = times.size();
            expressions.forEach(expression -> timesIn(expression)
                    .flatMap(AmbiguousDateCheck::terms)
                    .flatMap(term -> term instanceof AstNode.Reference name ? Stream.of(name.name()) : Stream.empty())
                    .filter(name -> scope.find(name)
                            .filter(symbol -> symbol.role() != Symbol.Role.COMPARTMENT)
                            .isPresent())
                    .toList()
                    .forEach(times::add));
        }
        return expressions.stream()
                .flatMap(expression -> timesIn(expression)
                        .flatMap(time -> dates(expression.source, time))
                        .map(date ->
                                message(new ScalarNode(date, expression.source.span(), expression.source.calendar()))))
                .distinct()
                .limit(MAX_WARNINGS)
                .toList();
    }

    /** The parts of an expression that are times: by their key, beside {@code t}, or as the centre of a pulse. */
    private Stream<AstNode> timesIn(Expression expression) {
        List<String> path = expression.path;
        boolean isTime = path.lastIndexOf("at") == Math.max(0, path.size() - 1)
                || path.equals(List.of("model", "events", "from"))
                || path.equals(List.of("model", "events", "until"))
                || path.equals(List.of("time", "start"))
                || path.equals(List.of("time", "end"))
                || path.stream().skip(1).anyMatch(times::contains);
        return nodes(expression.syntax).flatMap(node -> {
            if (node instanceof AstNode.Call call && call.name().equals("pulse")) {
                return call.args().stream().limit(1);
            }
            return (isTime && node == expression.syntax) || hasClock(node) ? Stream.of(node) : Stream.empty();
        });
    }

    private boolean hasClock(AstNode node) {
        return terms(node)
                .anyMatch(term -> (term instanceof AstNode.Reference name && clocks.contains(name.name()))
                        || (term instanceof AstNode.Call call && TIME_METRICS.contains(call.name())));
    }

    /** A date is one term or several whole terms, so {@code 3/23/20 * k} is none. */
    private static Stream<String> dates(ScalarNode source, AstNode time) {
        List<AstNode> terms = terms(time).toList();
        List<String> dates = new ArrayList<>();
        int covered = 0;
        for (AstNode term : terms) {
            Optional<String> date = DateLiterals.ambiguousAt(source.text(), term.from())
                    .filter(text -> !SweepCalendar.ISO_DATE.matcher(text).matches() || source.calendar() == null)
                    .filter(text -> terms.stream().anyMatch(last -> last.to() == term.from() + text.length()));
            if (date.isPresent() && term.from() >= covered) {
                dates.add(date.get());
                covered = term.from() + date.get().length();
            }
        }
        return dates.stream();
    }

    /** The parts of an expression that have the same unit as each other, from left to right. */
    private static Stream<AstNode> terms(AstNode node) {
        if (node instanceof AstNode.Call call && KEEPING_UNITS.contains(call.name())) {
            return call.args().stream().skip(call.name().equals("if") ? 1 : 0).flatMap(AmbiguousDateCheck::terms);
        }
        return node instanceof AstNode.Prefix
                        || (node instanceof AstNode.Chain chain
                                && !SCALING.contains(chain.operators().get(0)))
                ? children(node).stream().flatMap(AmbiguousDateCheck::terms)
                : Stream.of(node);
    }

    private static Stream<AstNode> nodes(AstNode node) {
        return Stream.concat(Stream.of(node), children(node).stream().flatMap(AmbiguousDateCheck::nodes));
    }

    private static List<AstNode> children(AstNode node) {
        if (node instanceof AstNode.Chain chain) {
            return chain.operands();
        } else if (node instanceof AstNode.Call call) {
            return call.args();
        } else if (node instanceof AstNode.Prefix prefix) {
            return List.of(prefix.operand());
        }
        return node instanceof AstNode.Summation sum ? List.of(sum.body()) : List.of();
    }

    private static String message(ScalarNode date) {
        return date.describe()
                + " looks like a date, but "
                + (date.calendar() == null ? "the sweep has no calendar" : "is not in the form year-month-day")
                + ", so it is taken as arithmetic: the time "
                + NumberText.rounded(NumberReader.number(date), 6)
                + (date.calendar() == null
                        ? ". Write the time since the model's start as a number"
                        : ". Write a date like 2026-11-01")
                + ", or put spaces around the operators.";
    }
}
