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
    private final List<Gain> gains;
    private final AndOrGraph graph;

    /** The graph in which any cycle of dependence sustains itself. */
    private final AndOrGraph cycles;

    SelfReproducingSets(int compartments, List<RateTerm> terms, VanishingRates rates) {
        this.compartments = compartments;
        this.rates = rates;
        lossesByCompartment = terms.stream()
                .filter(term -> term.sign() != RateTerm.Sign.GAIN)
                .collect(Collectors.groupingBy(RateTerm::compartment));
        List<RateTerm> vanishing = terms.stream()
                .filter(term -> term.mayGain() && rates.canVanish(term.expr()))
                .toList();
        AndOrGraph.Presence asWritten = graph(
                        vanishing.stream()
                                .map(term -> new Gain(term, term.expr()))
                                .toList(),
                        false)
                .withPresent(new BitSet());
        gains = vanishing.stream()
                .map(term -> new Gain(term, driver(term, asWritten)))
                .toList();
        gainsByCompartment = gains.stream().collect(Collectors.groupingBy(gain -> gain.term.compartment()));
        graph = graph(gains, false);
        cycles = graph(gains, true);
    }

    private AndOrGraph graph(List<Gain> edges, boolean sumsNeedAll) {
        return new AndOrGraph(
                compartments,
                edges.stream()
                        .map(gain -> Map.entry(gain.term.compartment(), gain.driver))
                        .toList(),
                rates,
                sumsNeedAll);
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

    /** Returns the sets, which are disjoint. */
    List<BitSet> find() {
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
        List<BitSet> sets = new ArrayList<>();
        merge(cores, substrates, sets);
        BitSet known = (BitSet) substrates.clone();
        sets.forEach(known::or);
        merge(coresFedThroughSums(known, substrates), substrates, sets);
        return sets.stream().filter(this::canMultiply).toList();
    }

    /**
     * Finds the cores whose own gain is also fed from elsewhere, as that of J is in {@code beta * S * (J + 0.01 * I)}, and
     * adds their substrates. A gain that a substrate alone keeps up, such as births from the whole population, makes no
     * core.
     */
    private List<BitSet> coresFedThroughSums(BitSet known, BitSet substrates) {
        List<BitSet> cores = cyclesOutside(known).toList();
        for (BitSet core : cores) {
            gainsFromWithin(core)
                    .flatMap(gain -> ExprTraversal.factors(gain.term.expr()).stream())
                    .map(factor -> rates.compartments(List.of(factor)))
                    .filter(used -> !used.intersects(core))
                    .forEach(substrates::or);
        }
        AndOrGraph.Presence keptUp = graph.withOnly(substrates);
        return cores.stream()
                .filter(core -> gainsFromWithin(core).anyMatch(gain -> keptUp.isAbsent(gain.driver)))
                .toList();
    }

    /** Returns the parts of a set that can multiply by themselves, such as each town's E and I. */
    Stream<BitSet> parts(BitSet set) {
        BitSet outside = (BitSet) set.clone();
        outside.flip(0, compartments);
        return cyclesOutside(outside).filter(part -> !part.equals(set) && canMultiply(part));
    }

    /** Returns disjoint minimal cycles of dependence, as they are asked for. */
    private Stream<BitSet> cyclesOutside(BitSet excluded) {
        AndOrGraph.Presence remaining = cycles.withPresent(excluded);
        return Stream.generate(() -> {
                    BitSet cycle = remaining.minimal().absentCompartments();
                    remaining.add(cycle);
                    return cycle;
                })
                .takeWhile(cycle -> !cycle.isEmpty());
    }

    /** Adds each core to the sets, with its feeders, and joins the sets that then overlap. */
    private void merge(List<BitSet> cores, BitSet substrates, List<BitSet> sets) {
        AndOrGraph.Presence feeders = graph.withOnly(substrates);
        for (BitSet core : cores) {
            boolean absorbed = sets.stream().anyMatch(core::intersects);
            BitSet set = absorbed || core.intersects(substrates) ? core : withFeeders(core, feeders);
            List<BitSet> overlapping = sets.stream().filter(set::intersects).toList();
            overlapping.forEach(set::or);
            sets.removeAll(overlapping);
            sets.add(set);
        }
    }

    private Stream<Gain> gains(BitSet set) {
        return set.stream().boxed().flatMap(i -> gainsByCompartment.getOrDefault(i, List.of()).stream());
    }

    private Stream<Gain> gainsFromWithin(BitSet set) {
        return gains(set)
                .filter(gain -> rates.compartments(List.of(gain.driver)).intersects(set));
    }

    /**
     * Follows the gains of a set back to the compartments that they need, and so on from those. One that has no loss
     * cannot dwindle, and stays outside.
     */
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
            if (node.op() == Op.VARIABLE && !set.get(node.index()) && lossesByCompartment.containsKey(node.index())) {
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
        return gainsFromWithin(set)
                .anyMatch(gain -> gain.term.sign() == RateTerm.Sign.EITHER
                        || gain.term
                                .flow()
                                .map(flow -> netChange(flow, set) > 0)
                                .orElse(true));
    }

    private static double netChange(Flow flow, BitSet set) {
        return KahanSum.of(flow.netChanges().entrySet().stream()
                .filter(change -> set.get(change.getKey()))
                .mapToDouble(Map.Entry::getValue));
    }
}
