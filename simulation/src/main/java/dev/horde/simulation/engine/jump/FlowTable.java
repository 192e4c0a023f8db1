package dev.horde.simulation.engine.jump;

import dev.horde.simulation.expression.Domain;
import dev.horde.simulation.model.Flow;
import dev.horde.simulation.model.FlowTerm;
import dev.horde.simulation.model.Model;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** What each single flow changes, in compressed rows. The elements of a family of flows have a row each. Immutable. */
final class FlowTable {
    /** The changes of flow j go from {@code starts[j]} to {@code starts[j + 1]}. */
    final int[] starts;
    /** The element of the state that each change is of. */
    final int[] elements;

    final double[] changes;

    /** The row of the first element of each family of flows. */
    final int[] firstRows;

    private final List<Flow> flows;
    private final List<Domain> domains;

    /** {@code domains} has the elements of each flow that can happen. */
    FlowTable(Model model, List<Domain> domains) {
        flows = model.flows();
        this.domains = domains;
        int[] firstElements = model.firstElements();
        IntStream.Builder ends = IntStream.builder().add(0);
        IntStream.Builder allElements = IntStream.builder();
        DoubleStream.Builder allChanges = DoubleStream.builder();
        int count = 0;
        firstRows = new int[flows.size() + 1];
        for (int f = 0; f < flows.size(); f++) {
            Domain domain = domains.get(f);
            firstRows[f + 1] = firstRows[f] + domain.length();
            List<FlowTerm> terms = flows.get(f).netTerms();
            int[][] positions = terms.stream()
                    .map(term -> domain.positionsIn(
                            model.compartments().get(term.compartment()).domain(), term.subscripts()))
                    .toArray(int[][]::new);
            for (int i = 0, length = domain.length(); i < length; i++) {
                for (int k = 0; k < positions.length; k++) {
                    if (positions[k][i] >= 0) {
                        allElements.add(firstElements[terms.get(k).compartment()] + positions[k][i]);
                        allChanges.add(terms.get(k).count());
                        count++;
                    }
                }
                ends.add(count);
            }
        }
        starts = ends.build().toArray();
        elements = allElements.build().toArray();
        changes = allChanges.build().toArray();
    }

    int size() {
        return starts.length - 1;
    }

    String name(int flow) {
        int position = flow;
        int f = 0;
        for (; position >= domains.get(f).length(); f++) {
            position -= domains.get(f).length();
        }
        return flows.get(f).family().with(flows.get(f).name(), domains.get(f)).storedName(position);
    }
}
