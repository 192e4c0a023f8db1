package dev.horde.simulation.model.reader;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.language.Scope;
import dev.horde.simulation.language.Symbol;
import dev.horde.simulation.model.Event;
import dev.horde.simulation.model.Repetition;
import dev.horde.simulation.model.TimeGrid;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Reads one entry of a model's {@code events}. */
final class EventReader {
    private EventReader() {}

    static Event read(Node node, Scope scope, TimeGrid run, DiagnosticCollector diagnostics) {
        MappingNode event = node.mapping("an event such as {at: 3, set: {beta: 0.1}}")
                .requireKnownKeys(
                        "an event",
                        List.of(
                                "name",
                                "at",
                                "when",
                                "every",
                                "from",
                                "until",
                                "once",
                                "at_start",
                                "delay",
                                "persistent",
                                "priority",
                                "remember",
                                "set"));
        if (Stream.of("at", "when", "every").filter(event::has).count() != 1) {
            throw new InvalidInputException(
                    ErrorCode.MISSING_KEY,
                    event.span(),
                    "an event needs one of 'at', 'every' and 'when'",
                    "give one of them; 'when: t >= 3 and I > 10' does both");
        }
        event.require("set", "{beta: 0.1}");
        AssignmentReader set = new AssignmentReader(scope, Symbol.Role.PARAMETER, Symbol.Role.COMPARTMENT);
        event.section("set").entries().forEach(entry -> diagnostics.attempt(() -> set.read(entry)));
        List<Event.Assignment> assignments = set.assignments();
        for (Event.Assignment assignment : assignments) {
            if (assignment.target().is(VariableKind.PARAMETER)
                    && assignment.value().uses(VariableKind.SPATIAL)) {
                throw new InvalidInputException(
                        ErrorCode.MISPLACED,
                        assignment.span(),
                        "a parameter is the same everywhere, so its new value cannot depend on position",
                        "move the part that depends on position into the rate");
            }
        }
        Set<List<Object>> targets = new HashSet<>();
        for (Event.Assignment assignment : assignments) {
            if (!targets.add(
                    List.of(assignment.target().kind(), assignment.target().index()))) {
                throw AssignmentReader.setTwice(assignment.span());
            }
        }
        return new Event(
                event.find("at").map(Node::items).orElse(List.of()).stream()
                        .map(time -> time(time, scope))
                        .toList(),
                repetition(event, scope, run),
                event.find("when")
                        .map(when -> wholeAreaExpression(when, scope).asBoolean())
                        .orElse(Expr.ZERO),
                timing(event, scope),
                List.copyOf(assignments),
                event.span());
    }

    private static Optional<Repetition> repetition(MappingNode event, Scope scope, TimeGrid run) {
        if (!event.has("every")) {
            event.find("from").or(() -> event.find("until")).ifPresent(bound -> {
                throw new InvalidInputException(
                        ErrorCode.MISPLACED,
                        bound.span(),
                        "'from' and 'until' belong to an event that repeats",
                        "add 'every'; to hold a value for a time, write an input or two events");
            });
        }
        return event.find("every")
                .map(every -> new Repetition(
                        time(every, scope),
                        event.find("from").map(from -> time(from, scope)).orElse(Expr.of(run.start())),
                        event.find("until").map(until -> time(until, scope)).orElse(Expr.INFINITY),
                        every.span()));
    }

    private static Event.Timing timing(MappingNode event, Scope scope) {
        for (String key : List.of("at_start", "persistent")) {
            if (!event.has("when") && event.has(key)) {
                throw new InvalidInputException(
                        ErrorCode.MISPLACED,
                        event.require(key, "").span(),
                        "'" + key + "' is about a condition, which this event does not have",
                        "remove it, or use 'when'");
            }
        }
        AssignmentReader remember = new AssignmentReader(scope, Symbol.Role.PARAMETER);
        event.section("remember").entries().forEach(remember::read);
        List<Event.Assignment> remembered = remember.assignments();
        remembered.forEach(a -> SpatialFunctions.requireWholeAreaValue(a.value(), a.span()));
        Expr delay = event.find("delay")
                .map(node -> wholeAreaExpression(node, scope))
                .orElse(Expr.ZERO);
        if (delay.isConstant() && !(delay.value() >= 0)) {
            throw event.require("delay", "").invalid("a delay cannot be below 0", "write how long the event waits");
        }
        Set<Event.Option> options = EnumSet.of(Event.Option.AT_START, Event.Option.PERSISTENT);
        readOption(event, "once", Event.Option.ONCE, options);
        readOption(event, "at_start", Event.Option.AT_START, options);
        readOption(event, "persistent", Event.Option.PERSISTENT, options);
        return new Event.Timing(
                options, delay, event.find("priority").map(node -> wholeAreaExpression(node, scope)), remembered);
    }

    /** Adds or removes an option, if the event has its key. */
    private static void readOption(MappingNode event, String key, Event.Option option, Set<Event.Option> options) {
        event.find(key).ifPresent(node -> {
            if (node.scalar("true or false").asBoolean()) {
                options.add(option);
            } else {
                options.remove(option);
            }
        });
    }

    private static Expr wholeAreaExpression(Node node, Scope scope) {
        return SpatialFunctions.requireWholeAreaValue(scope.resolve(node, Map.of()), node.span());
    }

    private static Expr time(Node node, Scope scope) {
        Expr time = scope.resolve(node, Map.of());
        if (!time.usesOnly(VariableKind.PARAMETER)) {
            throw new InvalidInputException(
                    ErrorCode.MISPLACED,
                    node.span(),
                    "the time of an event can depend on parameters only",
                    "use 'when' with a condition");
        }
        return time;
    }
}
