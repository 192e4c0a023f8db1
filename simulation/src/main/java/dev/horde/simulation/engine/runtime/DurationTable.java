package dev.horde.simulation.engine.runtime;

import dev.horde.simulation.model.Duration;
import dev.horde.simulation.model.Flow;
import dev.horde.simulation.model.FlowTerm;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.ParameterFunction;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The elements of the state that individuals leave after a duration, each with its exits. All threads share it. */
public final class DurationTable {
    /** One element of a flow with a duration. */
    public static final class Exit {
        public final Duration duration;

        /** The position of the flow among those that the table was made from, and that of the element in its domain. */
        public final int flow;

        public final int element;

        /** The elements of the state that gain from it, and how much each gains for one who leaves. */
        public final int[] targets;

        public final double[] gains;

        private Exit(Duration duration, int flow, int element, int[] targets, double[] gains) {
            this.duration = duration;
            this.flow = flow;
            this.element = element;
            this.targets = targets;
            this.gains = gains;
        }
    }

    /** An element of the state, and the ways to leave it after a duration. */
    public record Stay(int element, List<Exit> exits) {}

    private final List<Flow> flows;
    private final List<Stay> stays = new ArrayList<>();
    private final int[] stayOfElement;

    /** Those of the flows that have no duration are skipped. */
    public DurationTable(Model model, List<Flow> flows) {
        this.flows = flows;
        int[] first = model.firstElements();
        stayOfElement = new int[first[first.length - 1]];
        Arrays.fill(stayOfElement, -1);
        for (int f = 0; f < flows.size(); f++) {
            if (flows.get(f).duration().isPresent()) {
                add(model, f, first);
            }
        }
    }

    /** Such a flow has one element for each of its compartment's. One that leads past the last group is left out. */
    private void add(Model model, int index, int[] first) {
        Flow flow = flows.get(index);
        int source = flow.reactantTerms().get(0).compartment();
        List<FlowTerm> products = flow.productTerms();
        int[][] positions = products.stream()
                .map(term -> flow.domain()
                        .positionsIn(
                                model.compartments().get(term.compartment()).domain(), term.subscripts()))
                .toArray(int[][]::new);
        double[] gains = products.stream().mapToDouble(FlowTerm::count).toArray();
        for (int i = 0; i < flow.domain().length(); i++) {
            int element = i;
            if (Stream.of(positions).allMatch(ofTerm -> ofTerm[element] >= 0)) {
                if (stayOfElement[first[source] + i] < 0) {
                    stayOfElement[first[source] + i] = stays.size();
                    stays.add(new Stay(first[source] + i, new ArrayList<>()));
                }
                int[] targets = IntStream.range(0, positions.length)
                        .map(k -> first[products.get(k).compartment()] + positions[k][element])
                        .toArray();
                stays.get(stayOfElement[first[source] + i])
                        .exits
                        .add(new Exit(flow.duration().orElseThrow(), index, i, targets, gains));
            }
        }
    }

    public List<Stay> stays() {
        return stays;
    }

    /** The element of the state of each stay. */
    public int[] elements() {
        return stays.stream().mapToInt(Stay::element).toArray();
    }

    /** The position of an element's stay, or -1 if it has none. */
    public int stayOf(int element) {
        return stayOfElement[element];
    }

    /** Returns, for one thread, the arguments of each flow's duration in each of its elements. */
    public ParameterFunction<double[][][]> newArguments() {
        return new ParameterFunction<>(
                flows.stream()
                        .flatMap(flow -> flow.duration().stream())
                        .flatMap(duration -> duration.arguments().stream())
                        .toList(),
                parameters -> flows.stream()
                        .map(flow -> flow.duration()
                                .map(duration -> duration.argumentsAt(parameters, flow.domain()))
                                .orElse(new double[0][]))
                        .toArray(double[][][]::new));
    }
}
