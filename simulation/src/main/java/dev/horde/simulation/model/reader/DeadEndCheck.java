package dev.horde.simulation.model.reader;

import static java.util.Objects.requireNonNull;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.language.IndexedName;
import dev.horde.simulation.model.Event;
import dev.horde.simulation.model.Flow;
import dev.horde.simulation.model.Model;
import java.util.BitSet;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Warns of a chain of stages, such as {@code I[k] -> I[k + 1]}, whose last stage has no way out of its own. The flow past
 * the last group is left out, so without another flow everyone ends up there.
 */
final class DeadEndCheck {
    /** A family of flows of which some were left out, and the rates of those that lack only a target. */
    record Chain(String name, List<Flow> links, List<Expr> omittedRates) {}

    private static final Pattern AGEING_OR_DOSES = Pattern.compile("(?i)(?<![a-z])(?:ag[ei]|dos[ei]|vac|boost)");

    private static final Pattern NUMBERED = Pattern.compile("\\[.*\\d");

    /** An exit to another kind of compartment is a real way out, such as recovery, from this share of the chain's rate. */
    private static final double MAX_BACKGROUND_SHARE = 0.1;

    private final Model model;
    private final FlowGraph graph;
    private final BitSet infected;
    private final BitSet changedOtherwise;
    private final ExprRewriter asDeclared;

    private final ExprRewriter perHead = ExprRewriter.substituting(VariableKind.STATE, i -> Expr.ONE);
    private final ExprRewriter merging = ExprRewriter.mergingEqualNodes();

    private DeadEndCheck(Model model) {
        this.model = model;
        graph = new FlowGraph(model);
        infected = graph.infected();
        changedOtherwise = ExprTraversal.variables(
                VariableKind.STATE,
                model.events().stream()
                        .flatMap(event -> event.assignments().stream())
                        .map(Event.Assignment::target)
                        .toList());
        model.equations().forEach(equation -> changedOtherwise.set(equation.compartment()));
        asDeclared = ExprRewriter.substituting(
                VariableKind.PARAMETER, i -> Expr.of(model.parameters().get(i).value()));
    }

    static void warn(Model model, List<Chain> chains, DiagnosticCollector diagnostics) {
        if (!chains.isEmpty()) {
            DeadEndCheck check = new DeadEndCheck(model);
            chains.forEach(
                    chain -> check.deadEnd(chain).ifPresent(last -> diagnostics.warn(check.message(chain, last))));
        }
    }

    private Optional<Integer> deadEnd(Chain chain) {
        BitSet stages = new BitSet();
        Map<Integer, Flow> linksByTarget = new LinkedHashMap<>();
        for (Flow link : chain.links) {
            link.reactants().keySet().forEach(stages::set);
            link.products().keySet().forEach(target -> linksByTarget.put(target, link));
        }
        Set<String> families = stages.stream().mapToObj(this::family).collect(Collectors.toSet());
        // A last group that has another way in is an age group or the like, in which people are meant to stay.
        return linksByTarget.keySet().stream()
                .filter(i -> !changedOtherwise.get(i) && graph.entrances(i) == 1 && families.contains(family(i)))
                .filter(i -> graph.exits(i).isEmpty()
                        || (!stages.get(i)
                                && infected.get(i)
                                && isNumbered(i)
                                && hasOnlyBackgroundExits(i, linksByTarget)))
                .findFirst()
                .filter(last -> !isSwitchedOff(chain)
                        && !AGEING_OR_DOSES.matcher(chain.name).find());
    }

    /** Whether each exit of the last stage is one such as death or ageing, which all earlier stages have at that rate. */
    private boolean hasOnlyBackgroundExits(int last, Map<Integer, Flow> linksByTarget) {
        Flow lastLink = requireNonNull(linksByTarget.get(last));
        if (!graph.exits(last).stream().allMatch(exit -> isBackground(exit, last, lastLink))) {
            return false;
        }
        List<Expr> rates = exitRates(last, lastLink);
        BitSet seen = new BitSet();
        for (Flow link = lastLink; link != null && !link.reactants().isEmpty(); ) {
            int stage = Collections.min(link.reactants().keySet());
            if (seen.get(stage) || !exitRates(stage, link).containsAll(rates)) {
                return false;
            }
            seen.set(stage);
            link = linksByTarget.get(stage);
        }
        return true;
    }

    private List<Expr> exitRates(int stage, Flow link) {
        return graph.exits(stage).stream()
                .filter(exit -> !exit.equals(link))
                .map(exit -> merging.apply(perHead.apply(exit.rate())))
                .toList();
    }

    private boolean isBackground(Flow exit, int stage, Flow link) {
        Expr share = asDeclared.apply(perHead.apply(exit.rate().dividedBy(link.rate())));
        return exit.products().keySet().stream().allMatch(i -> family(i).equals(family(stage)))
                || (share.isConstant() && share.value() < MAX_BACKGROUND_SHARE);
    }

    /** Whether the modeller gave the omitted flow a rate of 0, and so knows that the chain ends. */
    private boolean isSwitchedOff(Chain chain) {
        return !chain.omittedRates.isEmpty()
                && chain.omittedRates.stream()
                        .allMatch(rate -> asDeclared.apply(rate).is(0));
    }

    private String message(Chain chain, int last) {
        String name = model.compartments().get(last).name();
        String exits =
                graph.exits(last).stream().map(exit -> "'" + exit.name() + "'").collect(Collectors.joining(" and "));
        return "The chain '" + chain.name + "' ends in " + name + ", which has no way out"
                + (exits.isEmpty()
                        ? ", so all who reach it stay there."
                        : " of its own: the earlier stages have exits like " + exits + " too.")
                + " If " + (exits.isEmpty() ? "they" : "those who reach it") + " should move on, add a flow from "
                + name + ".";
    }

    /** Stages with names, such as acute and chronic, are not an Erlang chain, and the last may well be for life. */
    private boolean isNumbered(int compartment) {
        return NUMBERED.matcher(model.compartments().get(compartment).name()).find();
    }

    private String family(int compartment) {
        return IndexedName.familyOf(model.compartments().get(compartment).name());
    }
}
