package dev.horde.simulation.sweep;

import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.UncertainParameter;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.ModelPrinter;
import dev.horde.simulation.model.space.SpatialDomain;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Prints a sweep's model and its parameters as Horde understood them. */
public final class SweepPrinter {
    private static final int MAX_CHOICES = 12;

    private SweepPrinter() {}

    /** Returns the lines of each section, by heading. */
    public static Map<String, List<String>> sections(Sweep sweep) {
        Experiment experiment = sweep.experiment();
        if (!experiment.scope().strata().isEmpty()) {
            return new IndexedModelPrinter(sweep).sections();
        }
        ModelPrinter text = new ModelPrinter(
                experiment.model(),
                experiment.outputSpec(),
                experiment.space().map(SpatialDomain::positionNames).orElse(List.of()));
        List<String> parameters = new ArrayList<>();
        for (Model.Parameter parameter : experiment.model().parameters()) {
            parameters.add(parameter.name()
                    + (experiment.varied().contains(parameters.size())
                            ? " varies between scenarios"
                            : " = " + NumberText.exact(parameter.value())));
        }
        for (UncertainParameter u : experiment.uncertain()) {
            parameters.set(
                    u.parameter(),
                    u.name() + " ~ "
                            + (u.arguments().size() > MAX_CHOICES
                                    ? "one of "
                                            + NumberText.counted(u.arguments().size(), "value")
                                    : u.arguments().stream()
                                            .map(text::print)
                                            .collect(Collectors.joining(
                                                    ", ", u.distribution().label() + "(", ")"))));
        }
        Map<String, List<String>> sections =
                new LinkedHashMap<>(parameters.isEmpty() ? Map.of() : Map.of("Parameters", parameters));
        sections.putAll(text.sections());
        return sections;
    }
}
