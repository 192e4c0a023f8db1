package dev.horde.simulation.model.reader;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.model.Event;
import dev.horde.simulation.model.Flow;
import dev.horde.simulation.model.Model;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Warns of a chain of stages, such as {@code I[k] -> I[k + 1]}, whose last stage has no way out. The flow past the last
 * group is left out, so without another flow everyone ends up there.
 */
final class DeadEndCheck {
    /** A family of flows of which some were left out, and the rates of those that lack only a target. */
    private record Chain(String name, List<Flow> links, List<Expr> omittedRates) {}

    private final List<Chain> chains = new ArrayList<>();

    /** The links are the family's flows that exist. */
    void add(String name, List<Flow> links, List<Expr> omittedRates) {
        chains.add(new Chain(name, links, omittedRates));
    }

    void warn(Model model, DiagnosticCollector diagnostics) {
        if (chains.isEmpty()) {
            return;
        }
        BitSet hasExit = ExprTraversal.variables(
                VariableKind.STATE,
                model.events().stream()
                        .flatMap(event -> event.assignments().stream())
                        .map(Event.Assignment::target)
                        .toList());
        model.equations().forEach(equation -> hasExit.set(equation.compartment()));
        int[] entrances = new int[model.compartments().size()];
        for (Flow flow : model.flows()) {
            flow.netChanges().forEach((compartment, change) -> {
                hasExit.set(compartment, hasExit.get(compartment) || change < 0);
                entrances[compartment] += change > 0 ? 1 : 0;
            });
        }
        ExprRewriter asDeclared = ExprRewriter.substituting(
                VariableKind.PARAMETER, i -> Expr.of(model.parameters().get(i).value()));
        for (Chain chain : chains) {
            Set<String> sources = chain.links.stream()
                    .flatMap(link -> link.reactants().keySet().stream())
                    .map(i -> family(model, i))
                    .collect(Collectors.toSet());
            // A last group that has another way in is an age group or the like, in which people are meant to stay.
            chain.links.stream()
                    .flatMap(link -> link.products().keySet().stream())
                    .filter(i -> !hasExit.get(i) && entrances[i] == 1 && sources.contains(family(model, i)))
                    .findFirst()
                    .filter(last -> !isSwitchedOff(chain, asDeclared))
                    .map(last -> model.compartments().get(last).name())
                    .ifPresent(last -> diagnostics.warn("The chain '" + chain.name + "' ends in " + last
                            + ", which has no way out, so all who reach it stay there. If they should move on, add a flow from "
                            + last + "."));
        }
    }

    /** Whether the modeller gave the omitted flow a rate of 0, and so knows that the chain ends. */
    private static boolean isSwitchedOff(Chain chain, ExprRewriter asDeclared) {
        return !chain.omittedRates.isEmpty()
                && chain.omittedRates.stream()
                        .allMatch(rate -> asDeclared.apply(rate).is(0));
    }

    private static String family(Model model, int compartment) {
        return model.compartments().get(compartment).name().replaceFirst("\\[.*", "");
    }
}
