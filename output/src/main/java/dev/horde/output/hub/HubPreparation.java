package dev.horde.output.hub;

import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.NameSuggestions;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.experiment.EnsembleOptions;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.SequenceNode;
import dev.horde.simulation.sweep.HubSettings;
import dev.horde.simulation.sweep.Sweep;
import dev.horde.simulation.sweep.SweepReader;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.Consumer;

/** Adds to a sweep the quantile levels and the kept members that a hub's file is written from. */
public final class HubPreparation {
    /** The number of samples if the hub allows a range that has it. */
    private static final int USUAL_SAMPLES = 100;

    private final HubSettings settings;
    private final List<SeriesMapper.Mapped> targets;
    private final Consumer<String> notes;

    private HubPreparation(HubRound round, Sweep sweep, Consumer<String> notes) {
        this.notes = notes;
        settings = HubSettings.of(sweep);
        targets = SeriesMapper.map(round, sweep, new ArrayList<>());
    }

    /** Returns the sweep with what it lacked, or the same sweep. Each change is described to {@code notes}. */
    public static Sweep prepare(HubRound round, Sweep sweep, Consumer<String> notes) {
        HubPreparation preparation = new HubPreparation(round, sweep, notes);
        return preparation.withKept(preparation.withKept(preparation.withQuantiles(sweep), false), true);
    }

    private Sweep withQuantiles(Sweep sweep) {
        NavigableSet<Double> levels = new TreeSet<>();
        targets.stream()
                .flatMap(mapped -> mapped.target().wantedTypes(settings).stream())
                .forEach(type -> levels.addAll(type.levels()));
        sweep.experiment().quantiles().forEach(levels::remove);
        if (levels.isEmpty()) {
            return sweep;
        }
        notes.accept("for the hub, 'quantiles' gains "
                + (levels.size() > 3
                        ? levels.size() + " levels from " + NumberText.exact(levels.first()) + " to "
                                + NumberText.exact(levels.last())
                        : NameSuggestions.list(
                                levels.stream().map(NumberText::exact).toList())));
        levels.addAll(sweep.experiment().quantiles());
        double[] all = levels.stream().mapToDouble(Double::doubleValue).toArray();
        return SweepReader.of(
                sweep.file().with("quantiles", SequenceNode.of(all, sweep.file().span())));
    }

    /** Samples of outputs come from kept trajectories, and samples of metrics from kept members. */
    private Sweep withKept(Sweep sweep, boolean ofMetrics) {
        EnsembleOptions.RetentionOptions retention =
                sweep.experiment().options().retention();
        int kept = ofMetrics ? retention.members() : retention.trajectories();
        int members = sweep.scenario(0).members();
        List<OutputType> types = targets.stream()
                .filter(mapped -> mapped.target().task().isOverTime() != ofMetrics)
                .flatMap(mapped -> mapped.target().wantedTypes(settings).stream())
                .filter(type -> type.samples()
                        .filter(samples -> kept < samples.minimum() && samples.minimum() <= members)
                        .isPresent())
                .toList();
        if (types.isEmpty()
                || sweep.experiment().givenText().isPresent()
                || (ofMetrics && retention.order().isPresent())) {
            return sweep;
        }
        int samples = types.stream()
                .map(type -> type.samples().orElseThrow())
                .mapToInt(rule -> Math.max(rule.minimum(), Math.min(USUAL_SAMPLES, rule.maximum())))
                .max()
                .orElseThrow();
        int wanted = Math.min(members, samples);
        String key = ofMetrics ? "members" : "trajectories";
        MappingNode file = sweep.file();
        try {
            Sweep keeping =
                    SweepReader.of(file.with("keep", file.section("keep").with(key, String.valueOf(wanted))));
            notes.accept("for the hub's samples, the sweep keeps " + NumberText.grouped(wanted) + " " + key);
            return keeping;
        } catch (InvalidInputException overLimit) {
            // Whether the hub can do without samples is decided when its file is planned.
            notes.accept("the sweep cannot keep " + NumberText.grouped(wanted) + " " + key
                    + " for the hub's samples: "
                    + overLimit.diagnostics().get(0).cause()
                    + "; ask for fewer outputs or times");
            return sweep;
        }
    }
}
