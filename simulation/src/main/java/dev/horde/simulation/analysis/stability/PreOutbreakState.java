package dev.horde.simulation.analysis.stability;

import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprRewriter;
import dev.horde.simulation.expression.ExprTraversal;
import dev.horde.simulation.expression.Op;
import dev.horde.simulation.expression.VariableKind;
import dev.horde.simulation.math.KahanSum;
import dev.horde.simulation.model.Flow;
import dev.horde.simulation.model.Model;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.commons.math3.linear.RealVector;

/**
 * The state before an outbreak: the start, with its infected returned to the susceptible compartments that they came
 * from. Those are found by following the flows backwards to the nearest infections. Of several, such as S and the
 * vaccinated, the one with the highest risk per head takes them, and equal risks share by size.
 */
final class PreOutbreakState {
    /** The value of each empty compartment while risks are compared, as a fraction of the population. */
    private static final double TRACE = 1e-9;

    /** A risk that is at least this fraction of another equals it, apart from round-off. */
    private static final double EQUAL_RISK = 1 - 1e-9;

    /** The choice between sources matters if the cases add more than this fraction to the one that takes them. */
    private static final double NOTICEABLE_FRACTION = 0.01;

    /**
     * @param unplaced the compartments whose first cases were left out, because it is unknown where they came from
     * @param guessed the compartments that took many first cases, which could also have come from one of lower risk
     */
    record Result(RealVector state, BitSet unplaced, BitSet guessed) {}

    /**
     * An infection, from one compartment that is not infected.
     *
     * @param isReactant whether the flow itself takes from the compartment
     */
    private record Source(int compartment, int flow, boolean isReactant) {}

    private final BitSet infected;
    private final int size;
    private final JacobianEvaluator infectionRates;
    private final Map<Integer, List<Source>> sourcesByInfected = new TreeMap<>();

    /** The infected compartments whose contents need not return to any compartment. */
    private final BitSet needNoSource = new BitSet();

    PreOutbreakState(Model model, BitSet infected, List<Flow> infections, double startTime) {
        this.infected = infected;
        size = model.compartments().size();
        // Divisors use a second copy of the state, so that a total such as N does not count as susceptible.
        ExprRewriter copy =
                ExprRewriter.substituting(VariableKind.STATE, i -> Expr.variable(VariableKind.STATE, size + i % size));
        ExprRewriter fixedDivisors =
                new ExprRewriter(node -> node.op() == Op.DIV ? node.arg(0).dividedBy(copy.apply(node.arg(1))) : node);
        List<Expr> rates =
                fixedDivisors.apply(infections.stream().map(Flow::rate).toList());
        infectionRates = new JacobianEvaluator(rates, 2 * size, startTime);
        BitSet depleted = depletedByInfection(model);
        Map<Integer, List<Source>> direct = new HashMap<>();
        for (int f = 0; f < infections.size(); f++) {
            List<Source> sources = sources(infections.get(f), f, rates.get(f), depleted);
            changed(infections.get(f), 1).stream()
                    .filter(infected::get)
                    .forEach(i ->
                            direct.computeIfAbsent(i, key -> new ArrayList<>()).addAll(sources));
        }
        Map<Integer, BitSet> origins = new HashMap<>();
        BitSet created = new BitSet();
        for (Flow flow : model.flows()) {
            changed(flow, 1).stream()
                    .forEach(
                            i -> origins.computeIfAbsent(i, key -> new BitSet()).or(changed(flow, -1)));
            if (changed(flow, -1).isEmpty() && hasNoSusceptibleCompartment(flow.rate())) {
                created.or(changed(flow, 1));
            }
        }
        infected.stream().forEach(i -> {
            BitSet reached = nearestInfected(i, direct, origins);
            sourcesByInfected.put(i, sourcesOf(reached, direct));
            needNoSource.set(i, reached.intersects(created));
        });
    }

    private static BitSet states(Expr expr) {
        return ExprTraversal.variables(VariableKind.STATE, List.of(expr));
    }

    /** The compartments whose net change in a flow has this sign. */
    private static BitSet changed(Flow flow, int sign) {
        BitSet changed = new BitSet();
        flow.netChanges().forEach((compartment, change) -> changed.set(compartment, sign * change > 0));
        return changed;
    }

    /** The compartments with a loss, or an equation, that depends on the infected. */
    private BitSet depletedByInfection(Model model) {
        BitSet depleted = new BitSet();
        model.flows().stream()
                .filter(flow -> states(flow.rate()).intersects(infected))
                .forEach(flow -> depleted.or(changed(flow, -1)));
        model.equations().stream()
                .filter(equation -> states(equation.rate()).intersects(infected))
                .forEach(equation -> depleted.set(equation.compartment()));
        return depleted;
    }

    /** An infection may also be written as a flow that only adds to I, with separate losses from the susceptibles. */
    private List<Source> sources(Flow infection, int flow, Expr rate, BitSet depleted) {
        BitSet taken = changed(infection, -1);
        return (taken.isEmpty() ? states(rate).stream().filter(depleted::get) : taken.stream())
                .filter(i -> !infected.get(i))
                .mapToObj(i -> new Source(i, flow, !taken.isEmpty()))
                .toList();
    }

    /** Whether only the infected drive a rate, as in shedding, or the susceptibles are a rest, as in N - I - R. */
    private boolean hasNoSusceptibleCompartment(Expr rate) {
        BitSet used = states(rate);
        return (!used.isEmpty() && used.stream().allMatch(infected::get))
                || ExprTraversal.factors(rate).stream()
                        .filter(factor -> factor.op() == Op.SUB || factor.op() == Op.ADD || factor.op() == Op.MAX)
                        .flatMap(factor -> ExprTraversal.nodes(List.of(factor)).stream())
                        .anyMatch(node ->
                                node.op() == Op.SUB && states(node.arg(1)).intersects(infected));
    }

    /** A breadth-first search against the direction of the flows, which stays among the infected until it has sources. */
    private BitSet nearestInfected(int compartment, Map<Integer, List<Source>> direct, Map<Integer, BitSet> origins) {
        BitSet reached = new BitSet();
        reached.set(compartment);
        while (true) {
            BitSet next = (BitSet) reached.clone();
            reached.stream().forEach(i -> next.or(origins.getOrDefault(i, new BitSet())));
            next.and(infected);
            if (!sourcesOf(reached, direct).isEmpty() || next.equals(reached)) {
                return reached;
            }
            reached = next;
        }
    }

    private static List<Source> sourcesOf(BitSet compartments, Map<Integer, List<Source>> direct) {
        return compartments.stream()
                .boxed()
                .flatMap(i -> direct.getOrDefault(i, List.of()).stream())
                .distinct()
                .toList();
    }

    Result of(VectorField field, double[] parameters) {
        RealVector start = field.start;
        RealVector probe = start.map(value -> value > 0 ? value : TRACE * field.scale);
        JacobianEvaluator.Evaluation rates = infectionRates.at(probe.append(probe), parameters);
        RealVector before = start.copy();
        infected.stream().forEach(i -> before.setEntry(i, 0));
        BitSet unplaced = new BitSet();
        BitSet guessed = new BitSet();
        sourcesByInfected.forEach((from, sources) -> {
            Map<Integer, Double> risks = new TreeMap<>();
            sources.forEach(source -> risks.merge(
                    source.compartment,
                    source.isReactant
                            ? rates.values().getEntry(source.flow) / probe.getEntry(source.compartment)
                            : rates.jacobian().getEntry(source.flow, source.compartment),
                    Double::sum));
            // A compartment that lowers the rate of infection, as R does in N - I - R, is not where the cases were.
            risks.values().removeIf(risk -> risk < 0);
            if (risks.keySet().stream().anyMatch(i -> start.getEntry(i) > 0)) {
                risks.keySet().removeIf(i -> start.getEntry(i) <= 0);
            }
            double highest = risks.values().stream().max(Double::compare).orElse(0.0);
            boolean hasRivals = risks.values().stream().anyMatch(risk -> risk > 0 && risk < highest * EQUAL_RISK);
            risks.values().removeIf(risk -> risk < highest * EQUAL_RISK);
            double total = KahanSum.of(risks.keySet().stream().mapToDouble(probe::getEntry));
            if (hasRivals && start.getEntry(from) > NOTICEABLE_FRACTION * total) {
                risks.keySet().forEach(guessed::set);
            }
            risks.keySet().forEach(i -> before.addToEntry(i, start.getEntry(from) * (probe.getEntry(i) / total)));
            unplaced.set(from, risks.isEmpty() && start.getEntry(from) > 0 && !needNoSource.get(from));
        });
        return new Result(before, unplaced, guessed);
    }
}
