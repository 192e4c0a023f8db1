package dev.horde.simulation.engine;

import dev.horde.simulation.model.Named;
import dev.horde.simulation.space.Fields;
import java.util.ArrayList;
import java.util.List;

/** Says what each of a member's cells is. They are the outputs at each time in turn, then the metrics, then any fields. */
public final class Cells {
    public enum Table {
        SERIES,
        METRIC,
        FIELD
    }

    /** The cells of one output over time, of one metric, or of one compartment over the area at one time. */
    public record Strand(Table table, String name, List<Double> times, int first, int stride, int length) {
        public int cell(int index) {
            return first + index * stride;
        }
    }

    private Cells() {}

    /** In the order of the tables' rows. */
    public static List<Strand> strands(Experiment experiment) {
        List<Strand> strands = new ArrayList<>();
        List<Named> outputs = experiment.readout().outputs();
        List<Double> times = experiment.times().outputs();
        for (int i = 0; i < outputs.size(); i++) {
            strands.add(new Strand(Table.SERIES, outputs.get(i).name(), times, i, outputs.size(), times.size()));
        }
        int next = experiment.seriesCells();
        for (Named metric : experiment.readout().metrics()) {
            strands.add(new Strand(Table.METRIC, metric.name(), List.of(), next++, 1, 1));
        }
        if (experiment.fields().isPresent()) {
            Fields fields = experiment.fields().get();
            for (int compartment : fields.compartments()) {
                for (double time : fields.times()) {
                    strands.add(new Strand(
                            Table.FIELD,
                            experiment.model().compartments().get(compartment).name(),
                            List.of(time),
                            next,
                            1,
                            fields.bins().count()));
                    next += fields.bins().count();
                }
            }
        }
        return strands;
    }
}
