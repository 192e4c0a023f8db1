package dev.horde.simulation.analysis.stability;

import dev.horde.simulation.expression.Expr;
import dev.horde.simulation.expression.ExprTraversal;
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

    /** An infection, from one compartment that is not infected. */
    private record Source(int compartment, int flow) {}

    private final BitSet infected;
    private final JacobianEvaluator infectionRates;
    private final Map<Integer, List<Source>> sourcesByInfected = new TreeMap<>();

    PreOutbreakState(Model model, BitSet infected, List<Flow> infections, double startTime) {
        this.infected = infected;
        infectionRates = new JacobianEvaluator(
                infections.stream().map(Flow::rate).toList(),
                model.compartments().size(),
                startTime);
        Map<Integer, List<Source>> direct = new HashMap<>();
        for (int f = 0; f < infections.size(); f++) {
            int flow = f;
            List<Source> sources = susceptibles(infections.get(f), model).stream()
                    .mapToObj(i -> new Source(i, flow))
                    .toList();
            changed(infections.get(f), 1).stream()
                    .filter(infected::get)
                    .forEach(i ->
                            direct.computeIfAbsent(i, key -> new ArrayList<>()).addAll(sources));
        }
        Map<Integer, BitSet> origins = new HashMap<>();
        model.flows()
                .forEach(flow -> changed(flow, 1).stream()
                        .forEach(i ->
                                origins.computeIfAbsent(i, key -> new BitSet()).or(changed(flow, -1))));
        infected.stream().forEach(i -> sourcesByInfected.put(i, nearestSources(i, direct, origins)));
    }

    /** The compartments whose net change in a flow has this sign. */
    private static BitSet changed(Flow flow, int sign) {
        BitSet changed = new BitSet();
        flow.netChanges().forEach((compartment, change) -> changed.set(compartment, sign * change > 0));
        return changed;
    }

    /** An infection may also be written as two flows, of which one takes from S and the other adds to I. */
    private BitSet susceptibles(Flow infection, Model model) {
        BitSet taken = changed(infection, -1);
        if (taken.isEmpty()) {
            List<Expr> derivatives = model.derivatives();
            ExprTraversal.factors(infection.rate()).stream()
                    .filter(factor -> factor.is(VariableKind.STATE))
                    .map(Expr::index)
                    .filter(i -> ExprTraversal.variables(VariableKind.STATE, List.of(derivatives.get(i)))
                            .intersects(infected))
                    .forEach(taken::set);
        }
        taken.andNot(infected);
        return taken;
    }

    /** A breadth-first search against the direction of the flows, which stays among the infected. */
    private List<Source> nearestSources(
            int compartment, Map<Integer, List<Source>> direct, Map<Integer, BitSet> origins) {
        BitSet reached = new BitSet();
        reached.set(compartment);
        while (true) {
            List<Source> sources = reached.stream()
                    .boxed()
                    .flatMap(i -> direct.getOrDefault(i, List.of()).stream())
                    .distinct()
                    .toList();
            BitSet next = (BitSet) reached.clone();
            reached.stream().forEach(i -> next.or(origins.getOrDefault(i, new BitSet())));
            next.and(infected);
            if (!sources.isEmpty() || next.equals(reached)) {
                return sources;
            }
            reached = next;
        }
    }

    /** The infected of a compartment that no infection leads to are left out. */
    RealVector of(VectorField field, double[] parameters) {
        RealVector start = field.start;
        RealVector probe = start.map(value -> value > 0 ? value : TRACE * field.scale);
        RealVector rates = infectionRates.at(probe, parameters).values();
        RealVector before = start.copy();
        infected.stream().forEach(i -> before.setEntry(i, 0));
        sourcesByInfected.forEach((from, sources) -> {
            boolean anyPopulated = sources.stream().anyMatch(source -> start.getEntry(source.compartment) > 0);
            Map<Integer, Double> risks = new TreeMap<>();
            sources.stream()
                    .filter(source -> !anyPopulated || start.getEntry(source.compartment) > 0)
                    .forEach(source -> risks.merge(
                            source.compartment,
                            rates.getEntry(source.flow) / probe.getEntry(source.compartment),
                            Double::sum));
            double highest = risks.values().stream().max(Double::compare).orElse(0.0);
            risks.values().removeIf(risk -> risk < highest * (1 - 1e-9));
            double size = KahanSum.of(risks.keySet().stream().mapToDouble(probe::getEntry));
            risks.keySet().forEach(i -> before.addToEntry(i, start.getEntry(from) * (probe.getEntry(i) / size)));
        });
        return before;
    }
}
