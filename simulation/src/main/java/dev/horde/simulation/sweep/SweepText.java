package dev.horde.simulation.sweep;

import dev.horde.simulation.engine.Experiment;
import dev.horde.simulation.engine.Uncertain;
import dev.horde.simulation.input.Numbers;
import dev.horde.simulation.model.Model;
import dev.horde.simulation.model.ModelText;
import dev.horde.simulation.space.Space;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** A sweep's model as it was understood, with its parameters. */
public final class SweepText {
    private static final int MOST_CHOICES = 12;

    private SweepText() {}

    /** Lines under their headings. */
    public static Map<String, List<String>> sections(Sweep sweep) {
        Experiment experiment = sweep.experiment();
        ModelText text = new ModelText(
                experiment.model(),
                experiment.readout(),
                experiment.space().map(Space::placeNames).orElse(List.of()));
        List<String> parameters = new ArrayList<>();
        for (Model.Parameter parameter : experiment.model().parameters()) {
            parameters.add(parameter.name()
                    + (experiment.varied().contains(parameters.size())
                            ? " varies between scenarios"
                            : " = " + Numbers.exact(parameter.value())));
        }
        for (Uncertain u : experiment.uncertain()) {
            parameters.set(
                    u.parameter(),
                    u.name() + " ~ "
                            + (u.arguments().size() > MOST_CHOICES
                                    ? "one of " + Numbers.counted(u.arguments().size(), "value")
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
