package dev.horde.output.hub;

import dev.horde.output.tables.Column;
import dev.horde.simulation.diagnostics.NameSuggestions;
import dev.horde.simulation.diagnostics.NumberText;
import dev.horde.simulation.experiment.EnsembleOptions;
import dev.horde.simulation.io.ScalarNode;
import dev.horde.simulation.sweep.HubSettings;
import dev.horde.simulation.sweep.Sweep;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;

/**
 * Decides before a run which output types of each target are written. A type that the sweep cannot give is refused if it
 * is essential, and otherwise left out with a note.
 */
final class BlockPlanner {
    /** Why a type cannot be given, and what would help. */
    private record Obstacle(String cause, String hint) {}

    private final HubRound round;
    private final HubSettings settings;
    private final Sweep sweep;
    private final Collection<String> notes;

    BlockPlanner(HubRound round, Sweep sweep, Collection<String> notes) {
        this.round = round;
        this.sweep = sweep;
        this.notes = notes;
        settings = HubSettings.of(sweep);
    }

    List<RowBlock> plan() {
        List<RowBlock> wanted = new ArrayList<>();
        for (SeriesMapper.Mapped mapped : SeriesMapper.map(round, sweep, notes)) {
            List<OutputSteps.Step> steps = steps(mapped);
            for (OutputType type : mapped.target().wantedTypes(settings)) {
                boolean isEssential = type.isRequired() || ChosenTarget.isListed(type, settings);
                wanted.add(new RowBlock(mapped.target(), type, isEssential, mapped.series(), steps));
            }
        }
        for (ScalarNode listed : settings.types().orElse(List.of())) {
            if (wanted.stream().noneMatch(block -> block.type().name().equals(listed.text()))) {
                throw listed.invalid(
                        "the hub takes the type " + listed.describe() + " for none of the sweep's targets",
                        "remove it from 'types'");
            }
        }
        List<RowBlock> blocks =
                wanted.stream().filter(block -> isPossible(block, wanted)).toList();
        settings.targets().forEach(source -> requireRows(source, wanted, blocks));
        return blocks;
    }

    private List<OutputSteps.Step> steps(SeriesMapper.Mapped mapped) {
        if (!mapped.target().task().isOverTime()) {
            OutputSteps.noteIncidenceOfMetric(mapped, sweep.experiment(), notes);
            return List.of(OutputSteps.Step.OF_METRIC);
        }
        List<OutputSteps.Step> steps =
                OutputSteps.of(mapped, Horizons.of(round, settings, mapped.target()), sweep.experiment(), notes);
        Horizons.Horizon first = steps.get(0).horizon().orElseThrow();
        if (settings.horizonZero().isEmpty() && !first.label().isEmpty()) {
            notes.add("horizons are counted from the reference date, so horizon " + first.label() + " is the output on "
                    + first.date() + "; " + Horizons.ZERO_HINT);
        }
        return steps;
    }

    private void requireRows(HubSettings.Target source, List<RowBlock> wanted, List<RowBlock> blocks) {
        if (blocks.stream().anyMatch(block -> block.target().sources().contains(source))) {
            return;
        }
        Obstacle obstacle = wanted.stream()
                .filter(block -> block.target().sources().contains(source))
                .flatMap(block -> obstacle(block, wanted).stream())
                .findFirst()
                .orElse(new Obstacle(
                        "'types' or 'omit' leaves all of them out", "change that, or leave the target out"));
        throw source.name()
                .invalid(
                        "the sweep can give no rows of " + source.name().describe() + ": " + obstacle.cause,
                        obstacle.hint);
    }

    private boolean isPossible(RowBlock block, List<RowBlock> all) {
        Optional<Obstacle> obstacle = obstacle(block, all);
        if (obstacle.isEmpty()) {
            List<String> lacking = lacking(block.type().levels());
            if (!lacking.isEmpty()) {
                notes.add("the hub's file leaves out the optional quantiles " + NameSuggestions.list(lacking)
                        + ", which the sweep does not have");
            }
            return true;
        }
        if (block.isEssential()) {
            throw block.target()
                    .name()
                    .invalid(
                            (block.type().isRequired() ? "the hub requires " : "'types' asks for ") + block.describe()
                                    + ", but " + obstacle.get().cause,
                            obstacle.get().hint);
        }
        notes.add("the hub's file leaves out " + block.describe() + ", because " + obstacle.get().cause);
        return false;
    }

    private Optional<Obstacle> obstacle(RowBlock block, List<RowBlock> all) {
        OutputType type = block.type();
        if (!type.isSupported()) {
            return Optional.of(new Obstacle(
                    "Horde does not write the type '" + type.name() + "'",
                    "it writes mean, median, quantile and sample; leave the target out if the hub allows that"));
        }
        if (!fitsIdColumn(type)) {
            return Optional.of(new Obstacle(
                    "its ids do not fit the hub's own 'output_type_id_datatype'", "ask the hub to correct its tasks"));
        }
        List<String> lacking = lacking(type.requiredLevels());
        if (lacking.isEmpty() && lacking(type.levels()).size() == type.levels().size()) {
            lacking = lacking(type.levels());
        }
        if (!lacking.isEmpty()) {
            return Optional.of(new Obstacle(
                    "the sweep lacks the quantiles " + String.join(", ", lacking),
                    "add them to 'quantiles' and submit it again, or use 'horde run --hub', which adds them"));
        }
        return type.samples().flatMap(samples -> sampleObstacle(block, samples, all));
    }

    private boolean fitsIdColumn(OutputType type) {
        Column.Type column = round.idOfOutputType().type();
        if (column == Column.Type.DATE) {
            return type.samples().isEmpty() && type.ids().all().isEmpty();
        }
        String form = column == Column.Type.INTEGER ? "-?[0-9]{1,9}" : "-?[0-9]+(\\.[0-9]+)?(e-?[0-9]+)?";
        return column == Column.Type.TEXT || type.ids().all().stream().allMatch(id -> id.matches(form));
    }

    private List<String> lacking(List<Double> levels) {
        return levels.stream()
                .filter(level -> !sweep.experiment().quantiles().contains(level))
                .map(NumberText::exact)
                .toList();
    }

    private Optional<Obstacle> sampleObstacle(RowBlock block, OutputType.Samples samples, List<RowBlock> all) {
        if (sweep.experiment().givenText().isPresent()) {
            return Optional.of(new Obstacle(
                    "samples come from the kept members, which 'given' does not filter", "remove 'given'"));
        }
        String needs = "that needs " + NumberText.counted(samples.minimum(), "sample") + ", and the sweep ";
        int members = sweep.scenario(block.series().get(0).scenario()).members();
        if (members < samples.minimum()) {
            return Optional.of(new Obstacle(
                    needs + "has " + NumberText.counted(members, "member"),
                    "give it 'members: " + samples.minimum()
                            + "' or more, and something random: the engine, a parameter or an observation"));
        }
        EnsembleOptions.RetentionOptions retention =
                sweep.experiment().options().retention();
        boolean isMetric = !block.task().isOverTime();
        if (isMetric && retention.order().isPresent()) {
            return Optional.of(new Obstacle(
                    "the members that the sweep keeps are its extremes, not a sample",
                    "remove 'lowest' or 'highest' from 'keep'"));
        }
        String key = isMetric ? "members" : "trajectories";
        int kept = isMetric ? retention.members() : retention.trajectories();
        if (kept < samples.minimum()) {
            return Optional.of(new Obstacle(
                    needs + "keeps " + kept + " " + key, "give it 'keep: {" + key + ": " + samples.minimum() + "}'"));
        }
        List<SampleGroup> groups =
                SampleGroup.of(all.stream().filter(block::isTiedTo).toList());
        if (groups.stream().map(SampleGroup::coverage).distinct().count() > 1) {
            return Optional.of(new Obstacle(
                    "all samples must cover the same tasks, and those of the sweep would not",
                    "give each of its outputs the same groups and horizons"));
        }
        return Optional.empty();
    }
}
