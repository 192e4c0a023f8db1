package dev.horde.simulation.engine.agents;

import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.Node;
import dev.horde.simulation.language.NumberReader;
import dev.horde.simulation.language.Scope;
import dev.horde.simulation.language.StratumLevel;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/**
 * The rule by which one group moves. An agent flees if it sees an agent to flee from, otherwise chases if it sees an
 * agent to chase, and is otherwise idle.
 *
 * @param ignore a condition on the other agent, under which it is neither chased nor fled
 * @param fleesAll whether an agent runs from all that it sees, and not only from the nearest
 * @param wanders whether an idle agent walks at random instead of standing still
 * @param <T> an expression, or its compiled form
 */
record MovementRule<T>(
        T speed,
        T sight,
        Optional<T> ignore,
        int minHold,
        int maxHold,
        List<Integer> chases,
        List<Integer> flees,
        boolean fleesAll,
        boolean wanders,
        Span span) {
    static MovementRule<Expr> read(MappingNode move, Scope names, Map<String, StratumLevel> bound) {
        move.requireKnownKeys("a move", List.of("speed", "hold", "chase", "flee", "from", "sight", "ignore", "idle"));
        List<Integer> hold = move.find("hold")
                .map(node -> node.items().stream()
                        .map(n -> NumberReader.count(n, "steps", Limits.MEMBERS))
                        .toList())
                .orElse(List.of(1));
        if (hold.isEmpty() || hold.size() > 2 || hold.get(0) > hold.get(hold.size() - 1)) {
            throw move.require("hold", "").unexpected("a number of steps, or [fewest, most]");
        }
        for (String key : List.of("sight", "ignore")) {
            if (move.has(key) && !move.has("chase") && !move.has("flee")) {
                throw move.require(key, "")
                        .invalid("'" + key + "' has no effect without agents to look for", "add 'chase' or 'flee'");
            }
        }
        if (move.has("from") && !move.has("flee")) {
            throw move.require("from", "")
                    .invalid(
                            "'from' has no effect without agents to flee from",
                            "add 'flee', or leave 'from' out; a chaser always heads for the nearest");
        }
        return new MovementRule<>(
                names.resolve(move.require("speed", "1"), bound),
                move.find("sight").map(node -> names.resolve(node, bound)).orElse(Expr.INFINITY),
                move.find("ignore").map(node -> condition(node, names, bound)),
                hold.get(0),
                hold.get(hold.size() - 1),
                move.find("chase").map(names::compartments).orElse(List.of()),
                move.find("flee").map(names::compartments).orElse(List.of()).stream()
                        .distinct()
                        .toList(),
                move.find("from")
                        .map(n -> n.scalar("nearest or all")
                                .oneOf("a way to flee", List.of("nearest", "all"))
                                .equals("all"))
                        .orElse(false),
                move.find("idle")
                        .map(n -> n.scalar("wander or stand")
                                .oneOf("a way to be idle", List.of("wander", "stand"))
                                .equals("wander"))
                        .orElse(true),
                move.span());
    }

    /** A bare group would read as its density, which is not what someone who writes 'ignore: I' means. */
    private static Expr condition(Node node, Scope names, Map<String, StratumLevel> bound) {
        Expr condition = names.resolve(node, bound);
        if (condition.is(VariableKind.STATE)) {
            throw node.invalid(
                    "'ignore' takes a condition on the other agent, not a group",
                    "leave the group out of 'chase' and 'flee', or compare its density, as in 'S > 100'");
        }
        return condition;
    }

    <R> MovementRule<R> map(Function<T, R> transform) {
        return new MovementRule<>(
                transform.apply(speed),
                transform.apply(sight),
                ignore.map(transform),
                minHold,
                maxHold,
                chases,
                flees,
                fleesAll,
                wanders,
                span);
    }
}
