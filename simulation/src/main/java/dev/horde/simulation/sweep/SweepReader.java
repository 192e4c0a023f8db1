package dev.horde.simulation.sweep;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.horde.simulation.diagnostics.DiagnosticCollector;
import dev.horde.simulation.diagnostics.ErrorCode;
import dev.horde.simulation.diagnostics.InvalidInputException;
import dev.horde.simulation.diagnostics.Limits;
import dev.horde.simulation.diagnostics.Source;
import dev.horde.simulation.diagnostics.Span;
import dev.horde.simulation.engine.Engine;
import dev.horde.simulation.engine.PreparedEngine;
import dev.horde.simulation.engine.runtime.ParameterChecks;
import dev.horde.simulation.experiment.Experiment;
import dev.horde.simulation.experiment.ParameterSampler;
import dev.horde.simulation.experiment.StrataForm;
import dev.horde.simulation.experiment.SweepKey;
import dev.horde.simulation.experiment.SweepValues;
import dev.horde.simulation.io.MappingNode;
import dev.horde.simulation.io.PackedText;
import dev.horde.simulation.io.SweepCalendar;
import dev.horde.simulation.io.TextFiles;
import dev.horde.simulation.io.YamlReader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads and validates a sweep file. Throws an {@link InvalidInputException} with all the errors that it can find. */
public final class SweepReader {

    public static final String ONE_MEMBER_NOTE =
            "the sweep is random but has one member; add 'members: 1000', or --members, for statistics";

    /**
     * The limit on the scenarios that are checked before a run. An invalid start in another fails only its own members.
     */
    private static final int MAX_SCENARIOS_CHECKED = 20_000;

    /** The limit on the members of each of those scenarios whose draws are checked. */
    private static final int MAX_MEMBERS_CHECKED = 8;

    private final DiagnosticCollector diagnostics = new DiagnosticCollector();

    private final StrataForm strataForm;

    private SweepReader() {
        this(StrataForm.DEFAULT);
    }

    private SweepReader(StrataForm strataForm) {
        this.strataForm = strataForm;
    }

    public static Sweep read(Path file, Overrides overrides) {
        return read(file, overrides, UnaryOperator.identity());
    }

    /** {@code change} gets the file as it was written, before the files that it names are read. */
    public static Sweep read(Path file, Overrides overrides, UnaryOperator<MappingNode> change) {
        SweepReader reader = new SweepReader();
        String name = String.valueOf(file.getFileName()).replaceFirst("(?<=.)\\.[^.]*$", "");
        return reader.checked(() -> {
            Source source = TextFiles.read(
                    file, Limits.SWEEP_BYTES, new Source(file.toString(), "").start(), reader.diagnostics);
            return reader.makeSelfContained(change.apply(reader.readYaml(source)), name, file, overrides);
        });
    }

    /** Parses a self-contained text, which may not refer to any file. */
    public static Sweep parse(String name, String text) {
        return parse(name, text.getBytes(UTF_8));
    }

    public static Sweep parse(String name, byte[] text) {
        SweepReader reader = new SweepReader();
        return reader.checked(() -> reader.makeSelfContained(
                reader.readYaml(TextFiles.decode(name, text, reader.diagnostics)), name, null, Overrides.NONE));
    }

    /**
     * Parses the text that a cluster stored when a sweep was submitted. The sweep keeps the version that it had then.
     */
    public static Sweep parseStored(String id, String text) {
        SweepReader reader = new SweepReader();
        return reader.checked(() -> {
            MappingNode written = reader.readYaml(TextFiles.decode(id, text.getBytes(UTF_8), reader.diagnostics));
            MappingNode file = reader.makeSelfContained(written, id, null, Overrides.NONE);
            String version = SweepKeys.VERSION.name();
            return written.find(version)
                    .map(stored -> file.with(version, stored))
                    .orElse(file);
        });
    }

    /** Reads a tree that was derived from another sweep's {@link Sweep#file}. */
    public static Sweep of(MappingNode file) {
        SweepReader reader = new SweepReader();
        return reader.checked(() -> file);
    }

    /** Returns the sweep with its strata written out, for an analysis that needs each compartment by itself. */
    public static Sweep expanded(Sweep sweep) {
        return sweep.experiment().model().keepsArrays()
                ? new SweepReader(StrataForm.EXPANDED).checked(sweep::file)
                : sweep;
    }

    private Sweep checked(Supplier<MappingNode> file) {
        Optional<Sweep> sweep = diagnostics.attempt(() -> Optional.of(sweep(file.get())), Optional.empty());
        diagnostics.throwIfAny();
        return sweep.orElseThrow();
    }

    private MappingNode readYaml(Source source) {
        return YamlReader.read(source, diagnostics).mapping("a sweep, with the keys 'model' and 'time'");
    }

    private MappingNode makeSelfContained(MappingNode written, String name, @Nullable Path path, Overrides overrides) {
        if (written.has("compartments") && !written.has("model")) {
            throw new InvalidInputException(
                    ErrorCode.MISSING_KEY,
                    written.span(),
                    "this is a model, not a sweep",
                    "put it under 'model:' in a sweep file, or name it there by its path, and add 'time'");
        }
        diagnostics.attempt(() -> {
            written.requireKnownKeys(
                    "a sweep file", SweepKeys.all().stream().map(SweepKey::name).toList());
        });
        written.find(SweepKeys.VERSION.name())
                .map(version -> version.scalar("a version").text())
                .filter(version -> !version.equals(Version.NUMBER))
                .ifPresent(version -> diagnostics.note("this file was written by Horde " + version + "; "
                        + Version.NUMBER + " may give results that differ in the last digits"));
        MappingNode file = overrides
                .apply(new FileInliner(path, diagnostics).inlineSweep(written), diagnostics)
                .without(List.of(SweepKeys.SCHEMA.name()));
        return (file.has("name") ? file : file.with("name", name.isBlank() ? "sweep" : name))
                .with(SweepKeys.VERSION.name(), Version.NUMBER);
    }

    private Sweep sweep(MappingNode written) {
        MappingNode file = SweepCalendar.attachTo(written);
        SweepValues values = SweepValues.read(file, SweepKeys.all(), strataForm, diagnostics);
        List<Engine> engines = values.get(SweepKeys.ENGINE);
        List<Sweep.Case> cases = values.get(SweepKeys.CASES);
        List<Axis> axes = Stream.concat(values.get(SweepKeys.DESIGN).stream(), values.get(SweepKeys.SWEEP).stream())
                .toList();
        int members = values.get(SweepKeys.MEMBERS);

        Experiment experiment = ExperimentReader.read(values, varied(cases, axes), diagnostics);
        SweepLimits.checkSweep(experiment, (double) engines.size() * cases.size() * Axis.countPoints(axes), members);
        List<Sweep.Prepared> prepared = new ArrayList<>();
        engines.forEach(engine -> diagnostics.attempt(() -> {
            engine.notes(experiment.model()).forEach(diagnostics::note);
            PreparedEngine forExperiment = EngineRegistry.prepare(engine, engine.restrict(experiment));
            forExperiment.describe(diagnostics);
            prepared.add(new Sweep.Prepared(engine, forExperiment));
        }));
        diagnostics.throwIfAny();
        if (!values.has(SweepKeys.MEMBERS)
                && (experiment.hasDraws() || engines.stream().anyMatch(Engine::isRandom))) {
            diagnostics.note(ONE_MEMBER_NOTE);
        }
        Sweep sweep = new Sweep(
                values.get(SweepKeys.NAME),
                file.with("seed", String.valueOf(experiment.seed())),
                experiment,
                prepared,
                cases,
                axes,
                members,
                diagnostics);
        checkScenarios(sweep, members);
        checkSize(sweep.text(), file.span());
        return sweep;
    }

    /** The text must be small enough to be read back as a sweep file. */
    private static void checkSize(String text, Span span) {
        int bytes = text.getBytes(UTF_8).length;
        if (bytes <= Limits.FILE_BYTES) {
            return;
        }
        InvalidInputException.throwIfAbove(
                bytes,
                Limits.SWEEP_BYTES,
                "bytes, including the tables that the sweep refers to,",
                span,
                "use smaller tables");
        InvalidInputException.throwIfAbove(
                PackedText.bytesOutside(text),
                Limits.FILE_BYTES,
                "bytes, including the files that the sweep refers to,",
                span,
                "use long tables, as in '{file: F, by: C, value: V}', in place of lists and matrices");
    }

    private Set<Integer> varied(List<Sweep.Case> cases, List<Axis> axes) {
        Set<Integer> varied = new TreeSet<>();
        cases.forEach(c -> varied.addAll(c.values().keySet()));
        for (Axis.Column column :
                axes.stream().flatMap(axis -> axis.columns().stream()).toList()) {
            if (!Collections.disjoint(varied, column.parameters())) {
                diagnostics.add(
                        ErrorCode.NAME_CLASH,
                        column.key().span(),
                        "'" + column.label()
                                + "' is swept here, but also gets values from a case, a design or another axis",
                        "give it values in one place");
            }
            varied.addAll(column.parameters());
        }
        return varied;
    }

    /**
     * Checks the starting values and distributions of a sample of scenarios that is spread over the whole sweep and
     * includes the last one.
     */
    private void checkScenarios(Sweep sweep, int members) {
        Experiment experiment = sweep.experiment();
        ParameterChecks checks = new ParameterChecks(experiment);
        int scenariosPerEngine = sweep.size() / sweep.engines().size();
        double cost = experiment.model().parameters().size() / 20.0
                + experiment.model().evaluatedAtStart().values().stream()
                        .mapToInt(List::size)
                        .sum()
                + IntStream.range(0, sweep.engines().size())
                        .mapToDouble(e -> sweep.prepared(e * scenariosPerEngine)
                                .preparedEngine()
                                .checkCost())
                        .max()
                        .orElse(1);
        int checkedPerEngine = Math.min(scenariosPerEngine, Math.max(2, (int) (MAX_SCENARIOS_CHECKED / cost)));
        for (int i = 0; i < checkedPerEngine * sweep.engines().size(); i++) {
            int index = i / checkedPerEngine * scenariosPerEngine
                    + (int) ((scenariosPerEngine - 1L) * (i % checkedPerEngine) / Math.max(1, checkedPerEngine - 1));
            double[] parameters = sweep.parameters(index);
            ParameterSampler sampler = ParameterSampler.of(experiment, parameters);

            // A start that fails for only some draws is not an error in the input. Those members are counted as failed
            // when they run.
            int drawn = experiment.uncertain().isEmpty() ? 1 : Math.min(members, MAX_MEMBERS_CHECKED);
            InvalidInputException invalidInput = null;
            int rejected = 0;
            for (int member = 0; member < drawn && rejected == member; member++) {
                sampler.draw(member, parameters);
                try {
                    checks.check(parameters);
                    sweep.prepared(index).preparedEngine().check(parameters);
                } catch (InvalidInputException e) {
                    invalidInput = e;
                    rejected++;
                }
            }
            if (invalidInput != null && rejected == drawn) {
                throw invalidInput;
            }
        }
    }
}
