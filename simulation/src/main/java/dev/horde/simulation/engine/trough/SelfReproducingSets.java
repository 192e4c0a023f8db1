package dev.horde.simulation.engine.trough;

import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.math.KahanSum;
import dev.horde.simulation.model.Flow;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Finds the sets of compartments that reproduce themselves, such as E and I of an epidemic, each strain's, or a prey.
 * They are close to the siphons of a Petri net (Angeli, De Leenheer and Sontag 2007), except that they may also be fed
 * from outside, as by imported cases.
 *
 * <p>Each grows from a core, which is a minimal self-sustaining set, by taking in the compartments that feed it. It
 * never takes in a substrate: a compartment such as S, which a core uses in order to grow.
 */
final class SelfReproducingSets {
    /** A gain that can vanish, and the product of its factors without those that it uses up. */
    private record Gain(RateTerm term, Expr driver) {}

    private final int compartments;
    private final VanishingRates rates;
    private final Map<Integer, List<RateTerm>> lossesByCompartment;
    private final Map<Integer, List<Gain>> gainsByCompartment;
    private final AndOrGraph graph;

    private SelfReproducingSets(int compartments, List<RateTerm> terms, VanishingRates rates) {
        this.compartments = compartments;
        this.rates = rates;
        lossesByCompartment = terms.stream()
                .filter(term -> term.sign() != RateTerm.Sign.GAIN)
                .collect(Collectors.groupingBy(RateTerm::compartment));
        List<RateTerm> vanishing = terms.stream()
                .filter(term -> term.mayGain() && rates.canVanish(term.expr()))
                .toList();
        AndOrGraph.Presence asWritten = graph(vanishing.stream()
                        .map(term -> new Gain(term, term.expr()))
                        .toList())
                .withPresent(new BitSet());
        List<Gain> gains = vanishing.stream()
                .map(term -> new Gain(term, driver(term, asWritten)))
                .toList();
        gainsByCompartment = gains.stream().collect(Collectors.groupingBy(gain -> gain.term.compartment()));
        graph = graph(gains);
    }

    /** The sets are disjoint. */
    static List<BitSet> of(int compartments, List<RateTerm> terms, VanishingRates rates) {
        return new SelfReproducingSets(compartments, terms, rates).find();
    }

    private AndOrGraph graph(List<Gain> gains) {
        return new AndOrGraph(
                compartments,
                gains.stream()
                        .map(gain -> Map.entry(gain.term.compartment(), gain.driver))
                        .toList(),
                rates);
    }

    /**
     * In {@code beta * S * I}, the driver is I. With S in it too, the cycle from S to I and back would count as
     * self-sustaining. A factor is used up if its compartments have a loss that depends on the same ones as this gain.
     */
    private Expr driver(RateTerm gain, AndOrGraph.Presence asWritten) {
        List<Expr> factors = ExprTraversal.factors(gain.expr()).stream()
                .filter(factor -> factor.op() != Op.NEG && rates.canVanish(factor) && asWritten.isAbsent(factor))
                .toList();
        List<Expr> kept = factors.stream()
                .filter(factor -> factors.size() == 1 || !isUsedUp(factor, factors, gain.compartment()))
                .toList();
        return kept.size() == 1 ? kept.get(0) : gain.expr();
    }

    private boolean isUsedUp(Expr factor, List<Expr> factors, int target) {
        BitSet others = rates.compartments(
                factors.stream().filter(other -> other != factor).toList());
        return rates.compartments(List.of(factor)).stream()
                .allMatch(i -> i != target
                        && lossesByCompartment.getOrDefault(i, List.of()).stream()
                                .anyMatch(loss -> {
                                    BitSet used = rates.compartments(List.of(loss.expr()));
                                    return used.get(i) && others.stream().allMatch(used::get);
                                }));
    }

    private List<BitSet> find() {
        List<BitSet> cores = new ArrayList<>();
        BitSet substrates = new BitSet();
        AndOrGraph.Presence remaining = graph.withPresent(new BitSet());
        while (remaining.hasAbsentCompartments()) {
            AndOrGraph.Presence minimal = remaining.minimal();
            BitSet core = minimal.absentCompartments();
            BitSet used = rates.compartments(gains(core)
                    .filter(gain -> minimal.isAbsent(gain.driver))
                    .map(gain -> gain.term.expr())
                    .toList());
            used.andNot(core);
            substrates.or(used);
            cores.add(core);
            remaining.add(core);
        }
        AndOrGraph.Presence feeders = graph.withPresent(substrates);
        List<BitSet> sets = new ArrayList<>();
        for (BitSet core : cores) {
            boolean absorbed = sets.stream().anyMatch(core::intersects);
            BitSet set = absorbed || core.intersects(substrates) ? core : withFeeders(core, feeders);
            List<BitSet> overlapping = sets.stream().filter(set::intersects).toList();
            overlapping.forEach(set::or);
            sets.removeAll(overlapping);
            sets.add(set);
        }
        return sets.stream().filter(this::canMultiply).toList();
    }

    private Stream<Gain> gains(BitSet set) {
        return set.stream().boxed().flatMap(i -> gainsByCompartment.getOrDefault(i, List.of()).stream());
    }

    /** Follows the gains of a set back to the compartments that they need, and so on from those. */
    private BitSet withFeeders(BitSet core, AndOrGraph.Presence feeders) {
        BitSet set = (BitSet) core.clone();
        Set<Expr> visited = new HashSet<>();
        Deque<Expr> pending = gains(core).map(Gain::driver).collect(Collectors.toCollection(ArrayDeque::new));
        while (!pending.isEmpty()) {
            Expr node = pending.remove();
            if (!feeders.isAbsent(node) || !visited.add(node)) {
                continue;
            }
            List<Expr> inputs =
                    rates.inputs(node).stream().filter(feeders::isAbsent).toList();
            if (node.op() == Op.VARIABLE && !set.get(node.index())) {
                set.set(node.index());
                gainsByCompartment.getOrDefault(node.index(), List.of()).forEach(gain -> pending.add(gain.driver));
            } else if (VanishingRates.isProduct(node) && inputs.size() > 1) {
                // One factor is enough, and one in which the set already has a part is best.
                pending.add(inputs.get(rates.compartments(inputs.subList(0, 1)).intersects(set) ? 0 : 1));
            } else {
                pending.addAll(inputs);
            }
        }
        return set;
    }

    /** Whether the set's total can grow by itself. Flows that only move individuals around within it cannot do that. */
    private boolean canMultiply(BitSet set) {
        return gains(set)
                .filter(gain -> gain.term.sign() == RateTerm.Sign.EITHER
                        || gain.term
                                .flow()
                                .map(flow -> netChange(flow, set) > 0)
                                .orElse(true))
                .anyMatch(gain -> rates.compartments(List.of(gain.driver)).intersects(set));
    }

    private static double netChange(Flow flow, BitSet set) {
        return KahanSum.of(flow.netChanges().entrySet().stream()
                .filter(change -> set.get(change.getKey()))
                .mapToDouble(Map.Entry::getValue));
    }
}
